import { Injectable } from '@nestjs/common';
import { forbidden, notFound } from '../../platform/errors/app-error.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { MAX_INT } from '../../platform/graphql/paging/list-args.js';
import { AccountKind } from '../account-kind.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import { type Visit, visitOf } from '../visit.js';

export interface AdminRequest {
  /** Of the account that is acted on. */
  id: number;
  isOwnAccount: boolean;
  visit: Visit;
}

/** The checks of an admin's mutation that follow the guard's. */
@Injectable()
export class AdminRequests {
  constructor(
    private readonly kind: AccountKind,
    private readonly limiter: RateLimiter,
    private readonly sensitive: SensitiveChanges,
  ) {}

  async admit(context: GraphqlContext): Promise<Visit> {
    const admin = context.viewer!;
    await this.limiter.byCaller('ADMIN', admin);
    return { ...visitOf(context), admin: { kind: admin.kind, accountId: admin.account.id } };
  }

  async onAnyAccount(context: GraphqlContext, givenId: string): Promise<AdminRequest> {
    const visit = await this.admit(context);
    const id = Number(givenId);
    if (!/^\d+$/.test(givenId) || id > MAX_INT) throw notFound(givenId);
    const isOwnAccount = visit.admin?.kind === this.kind.name && visit.admin.accountId === id;
    return { id, isOwnAccount, visit };
  }

  /** For what would spare admins the checks that guard their own accounts. */
  async onAnotherAccount(context: GraphqlContext, givenId: string): Promise<AdminRequest> {
    const request = await this.onAnyAccount(context, givenId);
    if (request.isOwnAccount) throw forbidden('NOT_ON_OWN_ACCOUNT');
    return request;
  }

  /** For what could hand an account to someone else, so that a stolen session is not enough. */
  async withRecentProof(context: GraphqlContext, givenId: string): Promise<AdminRequest> {
    const request = await this.onAnotherAccount(context, givenId);
    this.sensitive.assertRecentProof(context.viewer!);
    return request;
  }
}
