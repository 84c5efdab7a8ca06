import type { MigrationObject } from '@mikro-orm/postgresql';
import { AccountsAndBlog } from './0001-accounts-and-blog.js';
import { Flights } from './0002-flights.js';
import { MailAndTokens } from './0003-mail-and-tokens.js';
import { FareAlerts } from './0004-fare-alerts.js';
import { LimitsAndAudit } from './0005-limits-and-audit.js';

/** In order. A released migration is never edited: add another. */
export const migrations: MigrationObject[] = [
  { name: '0001-accounts-and-blog', class: AccountsAndBlog },
  { name: '0002-flights', class: Flights },
  { name: '0003-mail-and-tokens', class: MailAndTokens },
  { name: '0004-fare-alerts', class: FareAlerts },
  { name: '0005-limits-and-audit', class: LimitsAndAudit },
];
