import type { Provider } from '@nestjs/common';
import { capitalized, type Mount } from '../mounting/mount.js';
import { AccountDetails } from './account-details.js';
import { accountDetailsResolver } from './account-details.resolver.js';
import { AccountSearch } from './account-search.js';
import { AccountTable } from './account-table.js';
import { AddressesService } from './addresses.service.js';
import { AdminRequests } from './admin-requests.js';
import { AccountListing, commonAdminView } from './admin-view.js';
import { administrationResolver } from './administration.resolver.js';
import { Administrators } from './administrators.js';
import { DisablingService } from './disabling.service.js';
import { InvitationsService } from './invitations.service.js';
import { Operator } from './operator.js';
import { RecoveryService } from './recovery.service.js';

/** Every kind has these, for the commands. */
export const ADMINISTRATION_SERVICES = [
  AccountTable,
  Administrators,
  DisablingService,
  Operator,
  RecoveryService,
];

/** The admins' operations, for a kind that says who its admins are. */
export function administrationApi(mount: Mount): Provider[] {
  const { name, administeredBy, adminView } = mount.options;
  if (!administeredBy) return [];
  const view = adminView ?? commonAdminView(name, `Administered${capitalized(name)}`);
  return [
    { provide: AccountListing, useClass: view.listing },
    AccountDetails,
    AccountSearch,
    AddressesService,
    AdminRequests,
    InvitationsService,
    accountDetailsResolver(mount, view),
    administrationResolver(mount, view),
  ];
}
