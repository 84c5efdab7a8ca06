import { Field, ID, InputType, ObjectType } from '@nestjs/graphql';
import { FieldError } from '../../platform/graphql/errors/field-error.model.js';
import { IdField, IdFormat } from '../../platform/graphql/nodes/id-format.js';
import { Node } from '../../platform/graphql/nodes/node.model.js';
import { PlainRows } from '../../platform/graphql/plain-rows.js';
import { PartOf } from '../../platform/graphql/schema/feature-types.js';

export const categoryIds = new IdFormat('category_');

@ObjectType('Category', { implements: () => Node })
@PlainRows('Category')
@PartOf('posts')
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
