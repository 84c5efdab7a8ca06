import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { forbidden } from '../../platform/errors/app-error.js';
import { EventBus } from '../../platform/events/event-bus.js';
import { Subscriptions } from '../../platform/events/subscriptions.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import type { Visit } from '../visit.js';
import { dataOf } from './account-data.js';
import type { AccountEvent, AccountFacts, SignInMethod } from './account-events.js';
import { RegistrationAttempt, SignInAttempt } from './vetoes.js';

/**
 * Where the application has its say about one kind of account: vetoes beforehand, events afterwards.
 * Vetoes are asked outside any transaction, so that what they read or write cannot wait for its locks or connection.
 */
@Injectable()
export class AccountHooks {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly subscriptions: Subscriptions,
    private readonly events: EventBus,
  ) {}

  beforeRegistration(email: string, profile: Record<string, unknown>, visit: Visit): Promise<void> {
    return this.ask(new RegistrationAttempt(this.kind.name, email, profile, visit));
  }

  beforeSignIn(account: Account, method: SignInMethod, visit: Visit): Promise<void> {
    const data = dataOf(this.database.orm.em, account);
    return this.ask(new SignInAttempt(this.kind.name, data, method, visit));
  }

  /** The event holds the account as it is now, so this comes after the changes. */
  publish<Details extends unknown[]>(
    em: EntityManager,
    type: new (facts: AccountFacts, ...details: Details) => AccountEvent,
    { account, visit }: { account: Account; visit?: Visit },
    ...details: Details
  ): void {
    const facts = { kind: this.kind.name, account: dataOf(em, account), visit };
    this.events.publish(em, new type(facts, ...details));
  }

  private async ask(attempt: object): Promise<void> {
    for (const veto of this.subscriptions.to('veto', attempt)) {
      // Whoever is used to guards may answer rather than throw.
      if ((await veto.call(attempt)) === false) throw forbidden();
    }
  }
}
