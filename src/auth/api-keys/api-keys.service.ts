import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError, notFound } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { SecurityNotices } from '../audit/security-notices.js';
import { tokenDigest } from '../links/account-token.entity.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { ApiKey } from './api-key.entity.js';
import type { ApiKeyCreateInput } from './api-key.models.js';
import { newKey } from './key-format.js';
import { KeyOperations } from './key-operations.js';

const MAX_KEYS = 50;
const MAX_NAME_LENGTH = 100;

export interface CreatedKey {
  apiKey: ApiKey;
  key: string;
}

/** Makes, lists and revokes the API keys of one kind of account. */
@Injectable()
export class ApiKeysService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly operations: KeyOperations,
    private readonly sensitiveChanges: SensitiveChanges,
    private readonly notices: SecurityNotices,
    private readonly audit: AuditTrail,
  ) {}

  /** Newest first. Expired keys are among them, so that their owner can see why a program has stopped. */
  list(account: Account): Promise<ApiKey[]> {
    const em = this.database.orm.em.fork();
    return em.find(ApiKey, this.kind.ownerOf(account), { orderBy: { createdAt: 'desc', id: 'asc' } });
  }

  async create(viewer: Viewer, input: ApiKeyCreateInput, visit: Visit): Promise<CreatedKey> {
    const values = this.checked(input);
    return this.sensitiveChanges.run(viewer, async (em, account) => {
      const owner = this.kind.ownerOf(account);
      if ((await em.count(ApiKey, owner)) >= MAX_KEYS)
        throw new AppError('BAD_USER_INPUT', 'TOO_MANY_API_KEYS', { values: { max: MAX_KEYS } });

      const key = newKey(this.kind.name);
      const { ssoProvider } = viewer;
      const apiKey = em.create(ApiKey, { ...owner, ...values, ssoProvider, digest: tokenDigest(key) });
      this.notices.send(em, 'API_KEY_CREATED', { account, visit, detail: apiKey.name });
      return { apiKey, key };
    });
  }

  /** Neither a recent proof nor a rate limit stands between an owner and a leaked key. */
  async revoke(account: Account, id: string, visit: Visit): Promise<void> {
    // Compared here, since PostgreSQL would fail on an id that is no UUID.
    const apiKey = (await this.list(account)).find((own) => own.id === id);
    if (!apiKey) throw notFound(id);
    await this.database.transaction(async (em) => {
      if ((await em.nativeDelete(ApiKey, { id })) === 0) throw notFound(id);
      this.audit.record(em, 'API_KEY_REVOKED', { accountId: account.id, visit, detail: apiKey.name });
    });
  }

  private checked(input: ApiKeyCreateInput): Pick<ApiKey, 'name' | 'operations' | 'expiresAt'> {
    const name = input.name.trim();
    const operations = [...new Set(input.operations)];
    const expiresAt = input.expiresAt ?? null;

    const problems = new FieldProblems().requireText('name', name, MAX_NAME_LENGTH);
    this.operations.check(problems, operations);
    if (expiresAt && expiresAt.getTime() <= Date.now()) problems.add('expiresAt', 'NOT_IN_FUTURE');
    problems.throwIfAny();
    return { name, operations, expiresAt };
  }
}
