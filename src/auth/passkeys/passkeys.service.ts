import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { withConstraints } from '../../platform/database/constraints.js';
import { Database } from '../../platform/database/database.js';
import { AppError, notFound } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { SecurityNotices } from '../audit/security-notices.js';
import { Challenge } from '../challenges/challenge.entity.js';
import { Challenges, invalidChallenge } from '../challenges/challenges.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import { FactorChanges } from '../second-factors/factor-changes.js';
import { WaysIn } from '../sso/identities/ways-in.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { readRegistration } from './credential-json.js';
import { Passkey } from './passkey.entity.js';
import { WebAuthn } from './web-authn.js';

const MAX_PASSKEYS = 20;
const MAX_NAME_LENGTH = 100;
const USER_HANDLE_BYTES = 32;
const UUID = z.guid();
const CONSTRAINTS = { passkeys_credential_id_unique: { field: 'credential', reason: 'TAKEN' } };

/** Registers, lists, renames and removes an account's passkeys. */
@Injectable()
export class PasskeysService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly sensitive: SensitiveChanges,
    private readonly changes: FactorChanges,
    private readonly waysIn: WaysIn,
    private readonly challenges: Challenges,
    private readonly webAuthn: WebAuthn,
    private readonly limiter: RateLimiter,
    private readonly notices: SecurityNotices,
    private readonly audit: AuditTrail,
  ) {}

  list(accountId: number, em = this.database.orm.em.fork()): Promise<Passkey[]> {
    const owner = this.kind.ownerOf({ id: accountId });
    return em.find(Passkey, owner, { orderBy: { createdAt: 'asc', id: 'asc' } });
  }

  /** Resolves to the options for the browser. */
  beginRegistration(viewer: Viewer): Promise<string> {
    return this.sensitive.run(viewer, async (em, account) => {
      const existing = await this.list(account.id, em);
      assertRoomBeside(existing);
      const userHandle = existing[0]?.userHandle ?? (await this.firstUserHandle(em, account));
      const challenge = this.challenges.issue(em, 'passkey registration', account.id, { userHandle });
      return this.webAuthn.creationOptions({ account, challenge, userHandle, existing });
    });
  }

  register(viewer: Viewer, credential: string, givenName: string, visit: Visit): Promise<Passkey> {
    return this.sensitive.run(viewer, async (em, account) => {
      const name = checkedName(givenName);
      const registration = readRegistration(credential);
      const challenge = await this.challenges.find(
        'passkey registration',
        registration.clientData.challenge,
        em,
      );
      if (challenge.accountId !== account.id) throw invalidChallenge();
      const verified = await this.webAuthn.verifyRegistration(registration);
      assertRoomBeside(await this.list(account.id, em));

      await this.challenges.redeem(em, challenge);
      await this.changes.beforeAdding(em, viewer);
      const owner = this.kind.ownerOf(account);
      const passkey = em.create(Passkey, { ...owner, ...verified, name, userHandle: challenge.userHandle! });
      await withConstraints(em.flush(), CONSTRAINTS);
      this.notices.send(em, 'PASSKEY_ADDED', { account, visit, detail: name });
      return passkey;
    });
  }

  async rename(viewer: Viewer, id: string, givenName: string, visit: Visit): Promise<Passkey> {
    const name = checkedName(givenName);
    await this.limiter.byCaller('SECURITY', viewer);
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, viewer.account.id);
      const passkey = await this.findOwn(em, account, id);
      passkey.name = name;
      this.audit.record(em, 'PASSKEY_RENAMED', { accountId: account.id, visit, detail: name });
      return passkey;
    });
  }

  remove(viewer: Viewer, id: string, visit: Visit): Promise<Passkey> {
    return this.sensitive.run(viewer, async (em, account) => {
      const passkey = await this.findOwn(em, account, id);
      em.remove(passkey);
      await this.changes.afterRemoving(em, account);
      if (!account.passwordHash) await this.waysIn.assertAnyLeft(em, account);
      this.notices.send(em, 'PASSKEY_REMOVED', { account, visit, detail: passkey.name });
      return passkey;
    });
  }

  /** Registrations that overlap share one, so that an account never has two. */
  private async firstUserHandle(em: EntityManager, account: Account): Promise<string> {
    const begun = await em.findOne(Challenge, {
      ...this.kind.ownerOf(account),
      purpose: 'passkey registration',
    });
    return begun?.userHandle ?? randomBytes(USER_HANDLE_BYTES).toString('base64url');
  }

  private async findOwn(em: EntityManager, account: Account, id: string): Promise<Passkey> {
    if (!UUID.safeParse(id).success) throw notFound(id);
    const passkey = await em.findOne(Passkey, { ...this.kind.ownerOf(account), id });
    if (!passkey) throw notFound(id);
    return passkey;
  }
}

function checkedName(given: string): string {
  const name = given.trim();
  new FieldProblems().requireText('name', name, MAX_NAME_LENGTH).throwIfAny();
  return name;
}

function assertRoomBeside(existing: Passkey[]): void {
  if (existing.length < MAX_PASSKEYS) return;
  throw new AppError('BAD_USER_INPUT', 'TOO_MANY_PASSKEYS', { values: { max: MAX_PASSKEYS } });
}
