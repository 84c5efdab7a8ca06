import type { INestApplicationContext } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import type { Account } from '../auth/account.entity.js';
import { normalizeEmail } from '../auth/emails/email-address.js';
import { PasswordHasher } from '../auth/passwords/password-hasher.js';
import { SessionsService } from '../auth/sessions/sessions.service.js';
import { Database } from '../platform/database/database.js';
import { UsageError } from '../platform/errors/usage-error.js';

const PASSWORD = 'a password for tests';

export type AccountValues<Of extends Account> = { [Column in keyof Of]?: Plain<Of[Column]> } & {
  password?: string;
};

// Takes 'ADMIN' for an enum, and drops MikroORM's `Opt`.
type Plain<Value> = Value extends string ? string : Value;

export interface SignedInAccount<Of extends Account> {
  account: Of;
  password: string;
  /** For supertest's `set`. */
  headers: { authorization: string };
}

/** A fixture: stored as it is given, with no rule, veto, event or mail. */
export async function createSignedIn<Of extends Account>(
  app: INestApplicationContext,
  kindName: string,
  { password = PASSWORD, ...values }: AccountValues<Of>,
): Promise<SignedInAccount<Of>> {
  const sessions = sessionsOfKind(app, kindName);
  const { entity } = sessions.kind;
  const database = app.get(Database);
  const { properties } = database.orm.getMetadata(entity);
  const stray = Object.keys(values).find((name) => !(name in properties));
  if (stray) throw new UsageError(`The kind of account "${kindName}" has no column ${stray}.`);

  const defaults = {
    email: `${kindName}-${randomBytes(4).toString('hex')}@example.com`,
    passwordHash: await app.get(PasswordHasher).hash(password),
    confirmedAt: new Date(),
  };
  const account: Account = Object.assign(new entity(), defaults, values);
  account.email = normalizeEmail(account.email);
  const { token } = await database.transaction(async (em) => {
    await em.persist(account).flush();
    return sessions.start(em, account, { ip: '127.0.0.1' });
  });
  return { account: account as Of, password, headers: { authorization: `Bearer ${token}` } };
}

function sessionsOfKind(app: INestApplicationContext, name: string): SessionsService {
  const all = app.get(SessionsService, { each: true });
  const sessions = all.find(({ kind }) => kind.name === name);
  if (sessions) return sessions;
  const names = all.map(({ kind }) => kind.name).join(', ');
  throw new UsageError(`No kind of account is named "${name}". The kinds are: ${names}.`);
}
