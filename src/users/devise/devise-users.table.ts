import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { DEFAULT_KIND } from '../../auth/account-kind.js';
import { normalizeEmail } from '../../auth/emails/email-address.js';
import { EmailSpellings } from '../../auth/emails/email-spellings.js';
import { AccountToken, tokenDigest } from '../../auth/links/account-token.entity.js';
import { Session } from '../../auth/sessions/session.entity.js';
import { TotpFactor } from '../../auth/totp/totp-factor.entity.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import type { RailsRow } from '../../platform/files/rails/rails-row.js';
import { refusalOfRow } from '../../platform/files/rails/row-refusal.js';
import type { RailsTable, Verdict } from '../../platform/files/rails/table-import.js';
import { quote } from '../../platform/files/values/value-error.js';
import { UserShape } from '../custom/user-shape.js';
import { phoneKey, STORED_PHONE_KEY } from '../phones/phone-number.js';
import { type DeviseUser, readDeviseUser } from './devise-user.js';
import { type ImportedFactor, TWO_FACTOR_COLUMNS, TwoFactorColumns } from './two-factor-columns.js';

interface Identity {
  id: number;
  email: string;
  phone: string | null;
}

interface UserRow extends DeviseUser {
  factor?: ImportedFactor;
  warn: RailsRow['warn'];
}

const DEVISE_COLUMNS = `uid provider tokens name first_name last_name phone created_at updated_at
  confirmed_at confirmation_token confirmation_sent_at unconfirmed_email failed_attempts locked_at unlock_token
  sign_in_count current_sign_in_at last_sign_in_at current_sign_in_ip last_sign_in_ip
  reset_password_token reset_password_sent_at allow_password_change remember_created_at`.split(/\s+/);

/** A Devise users table, with its live sessions, pending confirmations and second factors. */
@Injectable()
export class DeviseUsersTable implements RailsTable<UserRow> {
  readonly name = 'users';
  readonly requiredColumns = ['id', 'email', 'encrypted_password'];
  readonly knownColumns = [...DEVISE_COLUMNS, ...TWO_FACTOR_COLUMNS];

  constructor(
    private readonly database: Database,
    private readonly spellings: EmailSpellings,
    private readonly settings: Settings,
    private readonly shape: UserShape,
    private readonly twoFactor: TwoFactorColumns,
  ) {
    if (shape.addedRoles.length > 0) this.knownColumns.push('role');
    for (const { columnName, needsValue, isImported } of shape.columns) {
      if (needsValue) this.requiredColumns.push(columnName);
      else if (isImported) this.knownColumns.push(columnName);
    }
  }

  read(row: RailsRow): UserRow {
    const read = readDeviseUser(row, this.shape);
    const factor = this.twoFactor.factorIn(row, { kind: DEFAULT_KIND, accountId: read.user.id });
    return { ...read, factor, warn: row.warn };
  }

  store(em: EntityManager, items: UserRow[]): Promise<Verdict[]> {
    return this.shape.columns.length > 0 ? this.storeWhatFits(em, items) : this.storeAll(em, items);
  }

  /** Only the database knows all the constraints of added columns. Halving a refused batch finds the rows at fault. */
  private async storeWhatFits(em: EntityManager, items: UserRow[]): Promise<Verdict[]> {
    try {
      return await em.transactional((savepoint) => this.storeAll(savepoint, items), { clear: true });
    } catch (error) {
      const rejected = refusalOfRow(error);
      if (!rejected) throw error;
      if (items.length === 1) return [{ rejected }];
      const middle = Math.ceil(items.length / 2);
      const first = await this.storeWhatFits(em, items.slice(0, middle));
      return [...first, ...(await this.storeWhatFits(em, items.slice(middle)))];
    }
  }

  private async storeAll(em: EntityManager, items: UserRow[]): Promise<Verdict[]> {
    const users = items.map(({ user }) => user);
    const taken = await this.storedLike(em, users);
    const verdicts = items.map((item) => {
      const verdict = verdictOn(item.user, taken);
      if (verdict === 'imported') {
        taken.push(item.user);
        this.add(em, item);
      }
      return verdict;
    });
    await this.noteContestedIds(em, users, taken);
    await em.flush();
    em.clear();
    await warnOfMissingFactors(
      em,
      items.filter((_item, index) => verdicts[index] === 'duplicate'),
    );
    return verdicts;
  }

  /** The stored users who have the id, address or phone of one of these, with their addresses normalised. */
  private async storedLike(em: EntityManager, users: Identity[]): Promise<Identity[]> {
    const ids = users.map(({ id }) => id);
    const emails = users.flatMap(({ email }) => this.spellings.of(email));
    const phoneKeys = users.map(({ phone }) => phoneKey(phone));
    const stored = await this.database.rows<Identity>(
      sql`select id, email, phone from users
          where id = any(${ids}) or email = any(${emails}) or ${STORED_PHONE_KEY} = any(${phoneKeys})`,
      em,
    );
    return stored.map((user) => ({ ...user, email: normalizeEmail(user.email) }));
  }

  // Posts name their authors by id, and must not go to whoever holds that id here.
  private async noteContestedIds(em: EntityManager, users: Identity[], taken: Identity[]): Promise<void> {
    const isContested = ({ id, email }: Identity): boolean =>
      taken.some((other) => other.id === id && other.email !== email);
    await this.database.rows(
      sql`delete from contested_user_ids where id = any(${users.map(({ id }) => id)})`,
      em,
    );
    const contested = users.filter(isContested).map(({ id }) => id);
    await this.database.rows(
      sql`insert into contested_user_ids select distinct unnest(${contested}::int[])`,
      em,
    );
  }

  private add(em: EntityManager, { user, uid, devices, pendingConfirmation, factor }: UserRow): void {
    const { AUTH_SESSION_MAX_AGE, AUTH_CONFIRM_WITHIN } = this.settings;
    const owner = { kind: DEFAULT_KIND, accountId: user.id };
    em.persist(Object.assign(new this.shape.entity(), user));
    for (const { client, hashes, expiresAt } of devices) {
      const limited = new Date(Math.min(expiresAt, Date.now() + AUTH_SESSION_MAX_AGE));
      em.create(Session, { ...owner, client, uid, importedTokens: hashes, expiresAt: limited });
    }
    if (factor) em.create(TotpFactor, factor);
    if (!pendingConfirmation) return;
    const { token, email } = pendingConfirmation;
    const expiresAt = new Date(Date.now() + AUTH_CONFIRM_WITHIN);
    em.create(AccountToken, {
      ...owner,
      digest: tokenDigest(token),
      purpose: 'confirmation',
      email,
      expiresAt,
    });
  }
}

/** They may have removed it here, so it is not put back. But release 0.1.0 imported users without theirs. */
async function warnOfMissingFactors(em: EntityManager, alreadyHere: UserRow[]): Promise<void> {
  const withFactor = alreadyHere.filter(({ factor }) => factor);
  if (withFactor.length === 0) return;
  const accountId = withFactor.map(({ user }) => user.id);
  const stored = await em.find(TotpFactor, { kind: DEFAULT_KIND, accountId, secret: { $ne: null } });
  for (const { user, warn } of withFactor) {
    if (stored.some((factor) => factor.accountId === user.id)) continue;
    warn(
      `user ${user.id} is already here without an authenticator app, and is not given the one in the file`,
    );
  }
}

function verdictOn({ id, email, phone }: Identity, taken: Identity[]): Verdict {
  const sameId = taken.find((other) => other.id === id);
  if (sameId)
    return sameId.email === email ? 'duplicate' : { rejected: `id ${id} belongs to ${quote(sameId.email)}` };
  const sameEmail = taken.find((other) => other.email === email);
  if (sameEmail) return { rejected: `email ${quote(email)} belongs to user ${sameEmail.id}` };
  const samePhone = phone && taken.find((other) => phoneKey(other.phone) === phoneKey(phone));
  return samePhone ? { rejected: `phone ${quote(phone)} belongs to user ${samePhone.id}` } : 'imported';
}
