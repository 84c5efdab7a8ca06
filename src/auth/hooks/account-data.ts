import { type EntityManager, ReferenceKind } from '@mikro-orm/postgresql';
import type { Type } from '@nestjs/common';
import type { Account } from '../account.entity.js';

/** An account's columns as they were at one moment, except the `hidden` ones. */
export type AccountData<Of extends Account = Account> = Readonly<Omit<Of, 'passwordHash'>>;

/** A plain copy, so that an application's hook can neither read the hash nor change the entity. */
export function dataOf(em: EntityManager, account: Account): AccountData {
  const data: Record<string, unknown> = {};
  for (const { name, kind, hidden, mapToPk } of em.getMetadata(account.constructor as Type<Account>).props) {
    const isValue = kind === ReferenceKind.SCALAR || mapToPk;
    if (isValue && !hidden) data[name] = account[name as keyof Account];
  }
  return data as AccountData;
}
