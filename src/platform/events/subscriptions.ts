import type { Abstract } from '@nestjs/common';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';
import { UsageError } from '../errors/usage-error.js';

const MARKS = Symbol('subscriptions');

/** A listener hears of what has happened. A veto is asked about what is going to, and a part for its data. */
type Role = 'listener' | 'veto' | 'part of an export';

interface Mark {
  role: Role;
  type: Abstract<object>;
  /** What else the decorator was given. */
  options?: object;
}

export interface Subscription extends Mark {
  /** `Class.method`, for the log. */
  name: string;
  call: (message: object) => unknown;
}

// Declared as a method, so that a subscriber may narrow its parameter to `AccountRegistered<User>`.
type Subscriber<Message, Result> = { method(message: Message): Result }['method'];

/** Fits only a method that takes this message. */
export type SubscriberDecorator<Message, Result = unknown> = (
  target: object,
  key: string,
  descriptor: { value?: Subscriber<Message, Result> },
) => void;

export function subscribe<Message extends object>(
  role: Role,
  type: Abstract<Message>,
  options?: object,
): SubscriberDecorator<Message> {
  return (target, key) => {
    const name = typeof target === 'function' ? target.name : target.constructor.name;
    if (typeof target === 'function')
      throw new UsageError(`${name}.${key} cannot be a ${role}: it is static.`);
    if (typeof type !== 'function') throw new UsageError(`${name}.${key} must name its event by its class.`);
    // On the class rather than the function, which another decorator may replace.
    Reflect.defineMetadata(MARKS, [...marksOf(target, key), { role, type, options }], target, key);
  };
}

/** Finds the marked methods of every provider and controller. */
@Injectable()
export class Subscriptions implements OnModuleInit {
  private all?: Subscription[];

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
  ) {}

  onModuleInit(): void {
    this.all = this.discover();
  }

  to(role: Role, message: object): Subscription[] {
    return this.inRole(role).filter(({ type }) => message instanceof type);
  }

  inRole(role: Role): Subscription[] {
    // Another module's `onModuleInit` may come first.
    const all = this.all ?? this.discover();
    return all.filter((subscription) => subscription.role === role);
  }

  private discover(): Subscription[] {
    // A set, because `useExisting` lists one instance twice.
    const instances = new Set<object>();
    for (const wrapper of [...this.discovery.getProviders(), ...this.discovery.getControllers()]) {
      const instance: unknown = wrapper.instance;
      if (typeof instance !== 'object' || instance === null) continue;
      if (wrapper.isDependencyTreeStatic() && !wrapper.isTransient) instances.add(instance);
      else this.assertUnmarked(instance);
    }
    return [...instances].flatMap((instance) => this.subscriptionsOf(instance));
  }

  private assertUnmarked(scoped: object): void {
    const [first] = this.subscriptionsOf(scoped);
    if (!first) return;
    throw new UsageError(
      `${first.name} cannot be a ${first.role}: its class is request-scoped or transient, or injects what is request-scoped.`,
    );
  }

  private subscriptionsOf(instance: object): Subscription[] {
    const methods = instance as Record<string, Subscription['call']>;
    const keys = this.scanner.getAllMethodNames(Object.getPrototypeOf(instance) as object | null);
    return keys.flatMap((key) =>
      marksOf(instance, key).map((mark) => ({
        ...mark,
        name: `${instance.constructor.name}.${key}`,
        call: (message: object) => methods[key]!(message),
      })),
    );
  }
}

function marksOf(target: object, key: string): Mark[] {
  return (Reflect.getMetadata(MARKS, target, key) as Mark[] | undefined) ?? [];
}
