import { type EntityManager, LockMode } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { withConstraints } from '../../platform/database/constraints.js';
import { Database } from '../../platform/database/database.js';
import { notFound } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { Category } from './category.entity.js';
import { categoryIds } from './category.model.js';

const MAX_NAME_LENGTH = 50;

@Injectable()
export class CategoriesService {
  constructor(private readonly database: Database) {}

  create(name: string): Promise<Category> {
    return this.saveNamed(name, (em) => Promise.resolve(em.create(Category, { name })));
  }

  rename(id: number, name: string): Promise<Category> {
    return this.saveNamed(name, (em) => this.lock(em, id));
  }

  async delete(id: number): Promise<void> {
    await this.database.transaction(async (em) => void em.remove(await this.lock(em, id)));
  }

  private async saveNamed(
    given: string,
    category: (em: EntityManager) => Promise<Category>,
  ): Promise<Category> {
    const name = given.trim();
    new FieldProblems().requireText('name', name, MAX_NAME_LENGTH).throwIfAny();
    const save = this.database.transaction(async (em) => Object.assign(await category(em), { name }));
    return withConstraints(save, { categories_name_unique: { field: 'name', reason: 'TAKEN' } });
  }

  private async lock(em: EntityManager, id: number): Promise<Category> {
    const category = await em.findOne(Category, { id }, { lockMode: LockMode.PESSIMISTIC_WRITE });
    if (!category) throw notFound(categoryIds.format(id));
    return category;
  }
}
