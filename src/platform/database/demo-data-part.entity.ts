import { Entity, PrimaryKey } from '@mikro-orm/core';

/** A part of the demo data that has been added. `DemoData` writes it with SQL. */
@Entity({ tableName: 'demo_data' })
export class DemoDataPart {
  @PrimaryKey({ type: 'text' }) name!: string;
}
