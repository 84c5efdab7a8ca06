import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { UsageError } from '../../platform/errors/usage-error.js';
import { type Subscription, Subscriptions } from '../../platform/events/subscriptions.js';
import { AccountKind } from '../account-kind.js';
import { OWN_SECTIONS } from './account-sections.js';
import type { PartOptions } from './exports-data.js';

export type Part = PartOptions & Pick<Subscription, 'name' | 'call'>;

/** The methods that have `@ExportsData`. One that would be left out of an export stops the start. */
@Injectable()
export class ExportParts implements OnModuleInit {
  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly discovery: DiscoveryService,
  ) {}

  onModuleInit(): void {
    for (const part of this.all()) {
      const problem = this.problemOf(part);
      if (problem) throw new UsageError(`${part.name} cannot export "${part.section}": ${problem}.`);
    }
  }

  of(kind: string): Part[] {
    return this.all().filter((part) => part.kind === kind);
  }

  private all(): Part[] {
    return this.subscriptions
      .inRole('part of an export')
      .map(({ name, call, options }) => ({ ...(options as PartOptions), name, call }));
  }

  private problemOf({ section, kind }: Part): string | undefined {
    if (typeof section !== 'string' || !section.trim()) return 'a section needs a name';
    if (!this.isMounted(kind)) return `no kind of account is named "${kind}"`;
    if ((OWN_SECTIONS as readonly string[]).includes(section)) return 'Airside has a section of that name';
    const [, second] = this.of(kind).filter((part) => part.section === section);
    return second && `so does ${second.name}`;
  }

  private isMounted(kind: string): boolean {
    return this.discovery
      .getProviders()
      .some(({ instance }) => instance instanceof AccountKind && instance.name === kind);
  }
}
