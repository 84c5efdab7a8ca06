import { type DynamicModule, Module } from '@nestjs/common';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { loginResolver } from '../login/login.resolver.js';
import { LoginService } from '../login/login.service.js';
import { CurrentPasswordService } from '../passwords/current-password.service.js';
import { registrationResolver } from '../registration/registration.resolver.js';
import { RegistrationService } from '../registration/registration.service.js';
import { SessionLookup } from '../sessions/session-lookup.js';
import { SessionResumer } from '../sessions/session-resumer.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { type AccountOptions, Mount } from './mount.js';

const SERVICES = [
  AccountsService,
  CurrentPasswordService,
  LoginService,
  RegistrationService,
  SessionLookup,
  SessionResumer,
  SessionsService,
];
const RESOLVERS = [registrationResolver, loginResolver];

/** One instance per kind of account, each with its own services and resolvers. */
@Module({})
export class AccountModule {
  static of(options: AccountOptions): DynamicModule {
    const mount = new Mount(options);
    const kind = { provide: AccountKind, useValue: new AccountKind(options.name, options.entity) };
    return {
      module: AccountModule,
      providers: [kind, ...SERVICES, ...RESOLVERS.map((resolverFor) => resolverFor(mount))],
      exports: [kind, ...SERVICES],
    };
  }
}
