import { Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

/** An account is disabled for as long as it has a row here. */
@Entity({ tableName: 'disabled_accounts' })
export class DisabledAccount {
  @PrimaryKey({ type: 'text' }) kind!: string;
  @PrimaryKey({ type: 'integer' }) accountId!: number;
  @TimestampProperty() disabledAt: Opt<Date> = new Date();
  /** A provider can undo only what SCIM alone has done. */
  @Property({ type: 'boolean', default: false }) isByScim: Opt<boolean> = false;
}
