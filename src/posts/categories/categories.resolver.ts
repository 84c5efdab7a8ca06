import { Mutation, Query } from '@nestjs/graphql';
import { Public, Roles } from '../../auth/access/access-rules.js';
import { CurrentVisit, type Visit } from '../../auth/visit.js';
import { AppError } from '../../platform/errors/app-error.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { DeleteInput, DeletePayload } from '../../platform/graphql/deletion.js';
import { Catalogue } from '../../platform/i18n/catalogue.js';
import { Role } from '../../users/user.entity.js';
import { CategoriesQueries } from './categories.queries.js';
import { CategoriesService } from './categories.service.js';
import {
  CategoryCreateInput,
  categoryIds,
  CategoryModel,
  CategoryPayload,
  CategoryUpdateInput,
} from './category.model.js';

@BuiltInResolver()
export class CategoriesResolver {
  constructor(
    private readonly queries: CategoriesQueries,
    private readonly service: CategoriesService,
    private readonly catalogue: Catalogue,
  ) {}

  @Public()
  @Query(() => [CategoryModel], { description: 'Every category, by name.' })
  categories(): Promise<CategoryModel[]> {
    return this.queries.all();
  }

  @Roles(Role.ADMIN)
  @Mutation(() => CategoryPayload, {
    nullable: true,
    description: 'For admins: adds a category. A bad name comes back in `errors`.',
  })
  categoryCreate(
    @Input('input') input: CategoryCreateInput,
    @CurrentVisit() visit: Visit,
  ): Promise<CategoryPayload> {
    return this.payload(this.service.create(input.name), visit);
  }

  @Roles(Role.ADMIN)
  @Mutation(() => CategoryPayload, {
    nullable: true,
    description: 'For admins: renames a category. A bad name comes back in `errors`.',
  })
  categoryUpdate(
    @Input('input') input: CategoryUpdateInput,
    @CurrentVisit() visit: Visit,
  ): Promise<CategoryPayload> {
    return this.payload(this.service.rename(categoryIds.parse(input.id), input.name), visit);
  }

  @Roles(Role.ADMIN)
  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'For admins: deletes a category. Its posts stay, without one.',
  })
  async categoryDelete(@Input('input') input: DeleteInput): Promise<DeletePayload> {
    const id = categoryIds.parse(input.id);
    await this.service.delete(id);
    return { deletedId: categoryIds.format(id) };
  }

  private async payload(saving: Promise<CategoryModel>, { acceptLanguage }: Visit): Promise<CategoryPayload> {
    try {
      return { category: await saving, errors: [] };
    } catch (error) {
      if (!(error instanceof AppError) || !error.details.fields) throw error;
      const locale = this.catalogue.localeFor(acceptLanguage);
      return { errors: error.details.fields.map((problem) => this.catalogue.describe(locale, problem)) };
    }
  }
}
