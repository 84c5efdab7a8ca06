import type { EntityMetadata, EntityProperty } from '@mikro-orm/core';
import type { Type } from '@nestjs/common';
import { type RailsRow, RowRejected } from '../../platform/files/rails/rails-row.js';
import { type ColumnType, columnTypeOf } from './column-types.js';

/** A column that an application's subclass of `User` adds. */
export class AddedColumn {
  /** Of the property. */
  readonly name: string;
  /** In the table, and in an imported file. */
  readonly columnName: string;
  readonly type: ColumnType;
  /** A new user has this without asking the database. */
  readonly initialValue: unknown;
  /** A user cannot be stored unless someone gives this a value. */
  readonly needsValue: boolean;
  /** Alone, or together with other columns. */
  readonly isUnique: boolean;

  constructor(
    readonly property: EntityProperty,
    entity: EntityMetadata,
  ) {
    const { name, nullable, defaultRaw, onCreate, generated, unique } = property;
    this.name = name;
    this.columnName = property.fieldNames[0]!;
    this.type = columnTypeOf(property);
    const blank = new (entity.class as Type<Record<string, unknown>>)();
    this.initialValue = blank[name] ?? this.plainDefault;
    this.needsValue = !nullable && this.initialValue == null && !defaultRaw && !onCreate && !generated;
    this.isUnique =
      Boolean(unique) || entity.uniques.some(({ properties }) => [properties].flat().includes(name));
  }

  /** The column's default, where that is the property's value as it stands, and no SQL or JSON. */
  get plainDefault(): unknown {
    const { default: value, customType, runtimeType } = this.property;
    const isPlain = !customType && runtimeType !== 'Date' && typeof value !== 'object';
    return isPlain ? value : undefined;
  }

  get isImported(): boolean {
    return this.type.read !== undefined && !this.property.generated;
  }

  /** Undefined where the column is to have its default. */
  readFrom(row: RailsRow): unknown {
    const isInFile = this.isImported && row.has(this.columnName);
    const value = isInFile ? this.type.read!(row, this.columnName) : undefined;
    if (value != null || this.property.nullable) return value;
    if (this.needsValue) throw new RowRejected(`${this.columnName} is missing`);
    return undefined;
  }
}
