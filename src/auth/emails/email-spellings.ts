import { Injectable, type OnModuleInit } from '@nestjs/common';
import sql, { raw } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { AccountKind } from '../account-kind.js';
import { normalizeEmail } from './email-address.js';

/**
 * Release 0.1.0 stored addresses that are not normalised. Nothing adds more, so they are read once, at start,
 * and a look-up can name every spelling and use the table's own index on `email`.
 */
@Injectable()
export class EmailSpellings implements OnModuleInit {
  private readonly oldSpellings = new Map<string, string[]>();

  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
  ) {}

  async onModuleInit(): Promise<void> {
    const table = raw(`"${this.database.orm.getMetadata(this.kind.entity).tableName}"`);
    const beyondAscii = await this.database.rows<{ email: string }>(sql`
      select email from ${table} where email ~ '[^ -~]'
      union select unconfirmed_email from ${table} where unconfirmed_email ~ '[^ -~]'
      order by email`);
    for (const { email } of beyondAscii) {
      const normalized = normalizeEmail(email);
      if (normalized === email) continue;
      const others = this.oldSpellings.get(normalized) ?? [];
      this.oldSpellings.set(normalized, [...others, email]);
    }
  }

  /** How an address may be stored, best match first: of two accounts with one address, each answers to its own spelling. */
  of(typed: string): string[] {
    const exact = typed.trim().toLowerCase();
    const normalized = normalizeEmail(typed);
    const old = this.oldSpellings.get(normalized) ?? [];
    return [...new Set([exact, normalized, ...old])];
  }
}
