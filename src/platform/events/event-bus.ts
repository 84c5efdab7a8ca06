import type { EntityManager } from '@mikro-orm/postgresql';
import { type Abstract, Injectable } from '@nestjs/common';
import { AsyncResource } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { withDeadline } from '../runtime/deadline.js';
import { Log } from '../telemetry/log.js';
import { subscribe, type SubscriberDecorator, type Subscription, Subscriptions } from './subscriptions.js';

/** Has a provider's method called with each event of this class, or of a subclass. */
export function OnEvent<Event extends object>(type: Abstract<Event>): SubscriberDecorator<Event> {
  return subscribe('listener', type);
}

/** Tells this process's listeners of what has happened: at most once, and without waiting for them. */
@Injectable()
export class EventBus {
  private readonly running = new Set<Promise<void>>();
  private readonly holds = new WeakMap<EntityManager, Promise<void>>();
  // Made at start-up, so what runs in it inherits neither a request's read budget nor its transaction.
  private readonly outsideRequests = new AsyncResource('AirsideEvent');

  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** Heard once the transaction of `em` has committed, and never if it rolls back. */
  publish(em: EntityManager, event: object): void {
    this.database.assertInTransaction(em);
    const listeners = this.subscriptions.to('listener', event);
    if (listeners.length === 0) return;
    this.database.afterCommit(em, () => this.deliver(event, listeners, this.holds.get(em)));
  }

  /** For what is committed already, or has no transaction. */
  publishNow(event: object): void {
    this.deliver(event, this.subscriptions.to('listener', event));
  }

  /** Keeps a transaction's events back until a later step is over, which a listener's locks could otherwise delay. */
  hold(em: EntityManager, until: Promise<void>): void {
    this.holds.set(em, until);
  }

  /** Resolves once no listener is running, those of the listeners' own events included. */
  async settled(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
  }

  /** Before the process ends. A listener gets as long as a request would. */
  async drain(): Promise<void> {
    const late = (): Error => new Error('Listeners are still running after REQUEST_TIMEOUT');
    try {
      await withDeadline(this.settled(), this.settings.REQUEST_TIMEOUT, late);
    } catch (error) {
      this.running.clear();
      this.log.error({ error }, 'Stopping without waiting for the event listeners');
    }
  }

  private deliver(event: object, listeners: Subscription[], hold?: Promise<void>): void {
    for (const listener of listeners) {
      const run = this.outsideRequests.runInAsyncScope(() => this.run(listener, event, hold));
      this.running.add(run);
      void run.then(() => this.running.delete(run));
    }
  }

  private async run({ name, call }: Subscription, event: object, hold?: Promise<void>): Promise<void> {
    await hold;
    // The publisher goes on first.
    await setImmediate();
    try {
      await call(event);
    } catch (error) {
      this.log.error({ event: event.constructor.name, listener: name, error }, 'An event listener failed');
    }
  }
}
