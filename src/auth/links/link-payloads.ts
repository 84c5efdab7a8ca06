import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import type { Account } from '../account.entity.js';
import { type AccountPayload, own } from '../mounting/payloads.js';
import { SecondFactors } from '../second-factors/second-factors.js';
import { asAddressee } from '../viewer.js';

/** Answers someone who has used a mailed link, and got no session for it. */
@Injectable()
export class LinkPayloads {
  constructor(
    private readonly database: Database,
    private readonly factors: SecondFactors,
  ) {}

  /** A mailbox alone does not open an account that has a second factor, so it reads no private field but the address. */
  async of(account: Account): Promise<AccountPayload> {
    const types = await this.factors.typesOf(this.database.orm.em.fork(), account);
    return types.length === 0 ? own(account) : { authenticatable: asAddressee(account) };
  }
}
