import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database.js';
import { Catalogue } from '../../../platform/i18n/catalogue.js';
import { AccountKind } from '../../account-kind.js';
import { AccountsService } from '../../accounts.service.js';
import { AccountTable } from '../../administration/account-table.js';
import { DisablingService } from '../../administration/disabling.service.js';
import { AuditTrail } from '../../audit/audit-trail.js';
import { EmailSpellings } from '../../emails/email-spellings.js';
import { DirectoryAccounts } from '../identities/directory-accounts.js';
import { ProviderRules } from '../providers/provider-rules.js';

/** What SCIM uses of one kind of account. The rest of SCIM is loaded on demand, and so is not injected. */
@Injectable()
export class ScimServices {
  constructor(
    readonly kind: AccountKind,
    readonly database: Database,
    readonly accounts: AccountsService,
    readonly table: AccountTable,
    readonly spellings: EmailSpellings,
    readonly directory: DirectoryAccounts,
    readonly disabling: DisablingService,
    readonly rules: ProviderRules,
    readonly audit: AuditTrail,
    readonly catalogue: Catalogue,
  ) {}
}
