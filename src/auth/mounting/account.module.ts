import { type DynamicModule, Module } from '@nestjs/common';
import { MailModule } from '../../platform/mail/mail.module.js';
import { AccountKind } from '../account-kind.js';
import { AccountRemovalService } from '../account-removal.service.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { confirmationResolver } from '../confirmation/confirmation.resolver.js';
import { ConfirmationService } from '../confirmation/confirmation.service.js';
import { ConfirmationProof } from '../confirmation/confirmation-proof.js';
import { EmailChangeService } from '../confirmation/email-change.service.js';
import { EmailSpellings } from '../emails/email-spellings.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { lockoutResolver } from '../lockout/lockout.resolver.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { loginResolver } from '../login/login.resolver.js';
import { LoginService } from '../login/login.service.js';
import { CurrentPasswordService } from '../passwords/current-password.service.js';
import { passwordsResolver } from '../passwords/passwords.resolver.js';
import { PasswordsService } from '../passwords/passwords.service.js';
import { PendingRegistrations } from '../registration/pending-registrations.js';
import { registrationResolver } from '../registration/registration.resolver.js';
import { RegistrationService } from '../registration/registration.service.js';
import { SessionGate } from '../sessions/session-gate.js';
import { SessionLookup } from '../sessions/session-lookup.js';
import { SessionResumer } from '../sessions/session-resumer.js';
import { sessionsResolver } from '../sessions/sessions.resolver.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { type KindOptions, Mount } from './mount.js';

const SERVICES = [
  AccountHooks,
  AccountRemovalService,
  AccountsService,
  AuditTrail,
  ConfirmationProof,
  ConfirmationService,
  CurrentPasswordService,
  EmailChangeService,
  EmailSpellings,
  LockoutService,
  LoginService,
  MailedLinksService,
  PasswordsService,
  PendingRegistrations,
  RegistrationService,
  SessionGate,
  SessionLookup,
  SessionResumer,
  SessionsService,
];
const RESOLVERS = [
  registrationResolver,
  loginResolver,
  confirmationResolver,
  passwordsResolver,
  lockoutResolver,
  sessionsResolver,
];

/** One instance per kind of account, each with its own services and resolvers. */
@Module({})
export class AccountModule {
  static of(options: KindOptions): DynamicModule {
    const mount = new Mount(options);
    const kind = { provide: AccountKind, useValue: new AccountKind(options.name, options.entity, options) };
    return {
      module: AccountModule,
      imports: [MailModule, ...(options.imports ?? [])],
      providers: [
        kind,
        ...SERVICES,
        ...RESOLVERS.map((resolverFor) => resolverFor(mount)),
        ...mount.customResolvers(),
      ],
      exports: [kind, ...SERVICES],
    };
  }
}
