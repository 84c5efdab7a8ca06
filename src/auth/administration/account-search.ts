import { Injectable } from '@nestjs/common';
import { ArgsType, Field } from '@nestjs/graphql';
import sql, { join, type Sql } from 'sql-template-tag';
import { type Condition, where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { type CountedConnection, ForwardPageArgs } from '../../platform/graphql/paging/connection.js';
import type { Keyset } from '../../platform/graphql/paging/keyset.js';
import { Page } from '../../platform/graphql/paging/page.js';
import type { Selection } from '../../platform/graphql/selection.js';
import { inUnicodeForm, withoutInvisibles } from '../../platform/i18n/typed-text.js';
import { MAX_EMAIL_LENGTH, normalizeEmail } from '../emails/email-address.js';
import { AccountTable } from './account-table.js';
import { AccountListing } from './admin-view.js';

interface Row {
  id: number;
}

const ASCII_SIGN = /[!-/:-@[-`{-~]/;
const BY_ID: Keyset<Row> = { name: 'accounts', by: [{ field: 'id', column: 'u.id', type: 'integer' }] };

@ArgsType()
export class AccountSearchArgs extends ForwardPageArgs {
  @Field(() => String, { nullable: true, description: 'In any case. It has no wildcards.' })
  text?: string | null;

  @Field(() => Boolean, { nullable: true }) disabled?: boolean | null;
}

@Injectable()
export class AccountSearch {
  constructor(
    private readonly database: Database,
    private readonly table: AccountTable,
    private readonly listing: AccountListing,
  ) {}

  async page(args: AccountSearchArgs, selection: Selection): Promise<CountedConnection<Row>> {
    const { from } = this.table;
    const page = new Page(BY_ID, args);
    const filters = [this.byText(args), this.byState(args)];
    const rows = await this.database.scanRows<Row>(sql`
      select ${this.listing.columns(selection.connectionNodes())} from ${from}
      ${where(...filters, ...page.conditions)} ${page.orderAndLimit}`);
    return page.countedConnection(rows, async () => {
      const counting = sql`select count(*) from ${from} ${where(...filters)}`;
      const [counted] = await this.database.scanRows<{ count: number }>(counting);
      return counted!.count;
    });
  }

  private byText(args: AccountSearchArgs): Condition {
    const text = inUnicodeForm('NFC', withoutInvisibles(args.text ?? '')).trim();
    if (!text) return null;
    new FieldProblems().limitText('text', text, MAX_EMAIL_LENGTH).throwIfAny();
    const matches = [sql`u.email`, ...this.listing.names].map((column) => contains(column, text));
    // A domain is stored in punycode.
    if (text.includes('@')) matches.push(contains(sql`u.email`, normalizeEmail(text)));
    return sql`(${join(matches, ' or ')})`;
  }

  private byState({ disabled }: AccountSearchArgs): Condition {
    if (disabled == null) return null;
    return disabled ? this.table.isDisabled : sql`not ${this.table.isDisabled}`;
  }
}

// A pattern with both cases of each letter, because `lower` and `ilike` know only ASCII under the C locale.
function contains(column: Sql, text: string): Sql {
  return sql`${column} ~ ${[...text].map(inAnyCase).join('')}`;
}

/** `é` gives `[éÉ]`, and `.` gives `\.`. */
function inAnyCase(character: string): string {
  if (ASCII_SIGN.test(character)) return `\\${character}`;
  const upper = character.toUpperCase();
  const forms = new Set([character, character.toLowerCase(), upper, upper.toLowerCase()]);
  if (forms.has('σ')) forms.add('ς');
  // The capital of ß is two letters.
  const letters = [...forms].filter((form) => [...form].length === 1);
  return `[${letters.join('')}]`;
}
