import { subscribe, type SubscriberDecorator } from '../../platform/events/subscriptions.js';
import type { Account } from '../account.entity.js';
import type { Visit } from '../visit.js';
import type { AccountData } from './account-data.js';
import type { SignInMethod } from './account-events.js';

/** A well-formed sign-up, before anyone has looked whether its address has an account. */
export class RegistrationAttempt {
  constructor(
    readonly kind: string,
    readonly email: string,
    /** The values given for the kind's own columns. */
    readonly profile: Readonly<Record<string, unknown>>,
    readonly visit: Visit,
  ) {}
}

/** An account that has proved itself, and is about to get a session. */
export class SignInAttempt<Of extends Account = Account> {
  constructor(
    readonly kind: string,
    readonly account: AccountData<Of>,
    readonly method: SignInMethod,
    readonly visit: Visit,
  ) {}
}

/** Marks a provider's method that refuses a registration by throwing. */
export function BeforeRegistration(): SubscriberDecorator<RegistrationAttempt> {
  return subscribe('veto', RegistrationAttempt);
}

/** Marks a provider's method that refuses a session by throwing. */
export function BeforeSignIn(): SubscriberDecorator<SignInAttempt> {
  return subscribe('veto', SignInAttempt);
}
