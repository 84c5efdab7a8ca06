import type { EntityMetadata, EntityProperty } from '@mikro-orm/core';
import { raw, type Sql } from 'sql-template-tag';
import { holdsValue } from '../../platform/database/holds-value.js';

export type Row = Record<string, unknown>;

/** One entity's columns in a statement that joins several, except the `hidden` ones. */
export class AliasedColumns<Entity> {
  readonly list: Sql;
  private readonly columns: { name: string; label: string; isDate: boolean }[];

  constructor({ props }: EntityMetadata<Entity>, alias: string) {
    const loaded = (props as EntityProperty[]).filter(isLoaded);
    const items = loaded.map(({ name, fieldNames }) => `${alias}."${fieldNames[0]}" as "${alias}.${name}"`);
    this.list = raw(items.join(', '));
    this.columns = loaded.map(({ name, runtimeType }) => ({
      name,
      label: `${alias}.${name}`,
      isDate: runtimeType === 'Date',
    }));
  }

  /** A plain object, since building an entity would cost more than the statement. */
  objectOf(row: Row): Entity {
    const object: Row = {};
    for (const { name, label, isDate } of this.columns) {
      const value = row[label];
      object[name] = isDate && value !== null ? new Date(value as string) : value;
    }
    return object as Entity;
  }
}

function isLoaded(property: EntityProperty): boolean {
  const { hidden, formula, persist } = property;
  return holdsValue(property) && !hidden && !formula && persist !== false;
}
