import type { MigrationObject } from '@mikro-orm/postgresql';
import { AccountsAndBlog } from './0001-accounts-and-blog.js';
import { Flights } from './0002-flights.js';
import { MailAndTokens } from './0003-mail-and-tokens.js';
import { FareAlerts } from './0004-fare-alerts.js';
import { LimitsAndAudit } from './0005-limits-and-audit.js';
import { PendingRegistrations } from './0006-pending-registrations.js';
import { MailExpiry } from './0007-mail-expiry-compatible.js';
import { PostSearch } from './0008-post-search.js';
import { RoomForIds } from './0009-room-for-ids-compatible.js';
import { AddedRoles } from './0010-added-roles-compatible.js';
import { RoundTrips } from './0011-round-trips.js';
import { FareSummaries } from './0012-fare-summaries.js';
import { AccountSecurity } from './0013-account-security.js';
import { SingleSignOn } from './0014-single-sign-on.js';

/** In order. A released migration is never edited: add another. */
export const migrations: MigrationObject[] = [
  { name: '0001-accounts-and-blog', class: AccountsAndBlog },
  { name: '0002-flights', class: Flights },
  { name: '0003-mail-and-tokens', class: MailAndTokens },
  { name: '0004-fare-alerts', class: FareAlerts },
  { name: '0005-limits-and-audit', class: LimitsAndAudit },
  { name: '0006-pending-registrations', class: PendingRegistrations },
  { name: '0007-mail-expiry-compatible', class: MailExpiry },
  { name: '0008-post-search', class: PostSearch },
  { name: '0009-room-for-ids-compatible', class: RoomForIds },
  { name: '0010-added-roles-compatible', class: AddedRoles },
  { name: '0011-round-trips', class: RoundTrips },
  { name: '0012-fare-summaries', class: FareSummaries },
  { name: '0013-account-security', class: AccountSecurity },
  { name: '0014-single-sign-on', class: SingleSignOn },
];
