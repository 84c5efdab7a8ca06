import { type DynamicModule, Module } from '@nestjs/common';
import { MailModule } from '../../platform/mail/mail.module.js';
import { AccessRevoker } from '../access-revoker.js';
import { AccountKind } from '../account-kind.js';
import { AccountRemovalService } from '../account-removal.service.js';
import { AccountsService } from '../accounts.service.js';
import { ADMINISTRATION_SERVICES, administrationApi } from '../administration/administration.providers.js';
import { apiKeysResolver } from '../api-keys/api-keys.resolver.js';
import { ApiKeysService } from '../api-keys/api-keys.service.js';
import { keyAcceptance } from '../api-keys/key-acceptance.js';
import { KeyLookup } from '../api-keys/key-lookup.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { SecurityNotices } from '../audit/security-notices.js';
import { Challenges } from '../challenges/challenges.js';
import { confirmationResolver } from '../confirmation/confirmation.resolver.js';
import { ConfirmationService } from '../confirmation/confirmation.service.js';
import { ConfirmationProof } from '../confirmation/confirmation-proof.js';
import { EmailChangeService } from '../confirmation/email-change.service.js';
import { AccountSections } from '../data-export/account-sections.js';
import { dataExportResolver } from '../data-export/data-export.resolver.js';
import { DataExportService } from '../data-export/data-export.service.js';
import { EmailSpellings } from '../emails/email-spellings.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { LinkPayloads } from '../links/link-payloads.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { lockoutResolver } from '../lockout/lockout.resolver.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { loginResolver } from '../login/login.resolver.js';
import { LoginService } from '../login/login.service.js';
import { AssertionChecker } from '../passkeys/assertion-checker.js';
import { passkeyLoginResolver } from '../passkeys/passkey-login.resolver.js';
import { PasskeyLoginService } from '../passkeys/passkey-login.service.js';
import { passkeysResolver } from '../passkeys/passkeys.resolver.js';
import { PasskeysService } from '../passkeys/passkeys.service.js';
import { WebAuthn } from '../passkeys/web-authn.js';
import { CurrentPasswordService } from '../passwords/current-password.service.js';
import { passwordsResolver } from '../passwords/passwords.resolver.js';
import { PasswordsService } from '../passwords/passwords.service.js';
import { reauthenticationResolver } from '../reauthentication/reauthentication.resolver.js';
import { ReauthenticationService } from '../reauthentication/reauthentication.service.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import { PendingRegistrations } from '../registration/pending-registrations.js';
import { registrationResolver } from '../registration/registration.resolver.js';
import { RegistrationService } from '../registration/registration.service.js';
import { enrolmentChecks } from '../second-factors/enrolment-checks.js';
import { FactorChanges } from '../second-factors/factor-changes.js';
import { SecondFactors } from '../second-factors/second-factors.js';
import { secondFactorsResolver } from '../second-factors/second-factors.resolver.js';
import { SecondStep } from '../second-factors/second-step.js';
import { CallerColumns } from '../sessions/caller-columns.js';
import { SessionGate } from '../sessions/session-gate.js';
import { SessionLookup } from '../sessions/session-lookup.js';
import { SessionResumer } from '../sessions/session-resumer.js';
import { sessionsResolver } from '../sessions/sessions.resolver.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { SSO_SERVICES } from '../sso/sso.providers.js';
import { ssoResolver } from '../sso/sso.resolver.js';
import { CodeChecker } from '../totp/code-checker.js';
import { totpResolver } from '../totp/totp.resolver.js';
import { TotpService } from '../totp/totp.service.js';
import { type KindOptions, Mount } from './mount.js';

const SERVICES = [
  ...ADMINISTRATION_SERVICES,
  ...SSO_SERVICES,
  AccessRevoker,
  AccountHooks,
  AccountRemovalService,
  AccountSections,
  AccountsService,
  AssertionChecker,
  ApiKeysService,
  AuditTrail,
  CallerColumns,
  Challenges,
  CodeChecker,
  ConfirmationProof,
  ConfirmationService,
  CurrentPasswordService,
  DataExportService,
  EmailChangeService,
  EmailSpellings,
  FactorChanges,
  KeyLookup,
  LinkPayloads,
  LockoutService,
  LoginService,
  MailedLinksService,
  PasskeyLoginService,
  PasskeysService,
  PasswordsService,
  PendingRegistrations,
  ReauthenticationService,
  RegistrationService,
  SecondFactors,
  SecondStep,
  SecurityNotices,
  SensitiveChanges,
  SessionGate,
  SessionLookup,
  SessionResumer,
  SessionsService,
  TotpService,
  WebAuthn,
];
const RESOLVERS = [
  registrationResolver,
  loginResolver,
  confirmationResolver,
  passwordsResolver,
  lockoutResolver,
  sessionsResolver,
  apiKeysResolver,
  dataExportResolver,
  reauthenticationResolver,
  secondFactorsResolver,
  totpResolver,
  passkeysResolver,
  passkeyLoginResolver,
  ssoResolver,
];

/** One instance per kind of account, each with its own services and resolvers. */
@Module({})
export class AccountModule {
  static of(options: KindOptions): DynamicModule {
    const mount = new Mount(options);
    const { name, entity, administeredBy } = options;
    const kind = { provide: AccountKind, useValue: new AccountKind(name, entity, options, administeredBy) };
    return {
      module: AccountModule,
      imports: [MailModule, ...(options.imports ?? [])],
      providers: [
        kind,
        { provide: Mount, useValue: mount },
        ...SERVICES,
        enrolmentChecks(mount),
        keyAcceptance(mount),
        ...RESOLVERS.map((resolverFor) => resolverFor(mount)),
        ...administrationApi(mount),
        ...mount.customResolvers(),
      ],
      exports: [kind, ...SERVICES],
    };
  }
}
