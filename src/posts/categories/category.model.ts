import { Field, ID, InputType, ObjectType } from '@nestjs/graphql';
import { FieldError } from '../../graphql/errors/field-error.model.js';
import { PlainRows } from '../../graphql/plain-rows.js';
import { IdField, IdFormat } from '../../nodes/id-format.js';
import { Node } from '../../nodes/node.model.js';

export const categoryIds = new IdFormat('category_');

@ObjectType('Category', { implements: () => Node })
@PlainRows()
export class CategoryModel implements Node {
  @IdField(categoryIds) id!: number;
  @Field() name!: string;
}

@InputType()
export class CategoryCreateInput {
  @Field({ description: '1 to 50 characters, unique in any case.' }) name!: string;
}

@InputType()
export class CategoryUpdateInput extends CategoryCreateInput {
  @Field(() => ID) id!: string;
}

@ObjectType()
export class CategoryPayload {
  @Field({ nullable: true }) category?: CategoryModel;
  @Field(() => [FieldError]) errors!: FieldError[];
}
