import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { DemoData } from '../database/demo-data.js';
import { DemoDataPart } from '../database/demo-data-part.entity.js';
import { Housekeeping } from '../database/housekeeping.js';
import type { Entities } from '../database/orm-options.js';
import { EventBus } from '../events/event-bus.js';
import { Subscriptions } from '../events/subscriptions.js';
import { Catalogue } from '../i18n/catalogue.js';
import { Log } from '../telemetry/log.js';
import { Metrics } from '../telemetry/metrics.js';
import { BackgroundJobs } from './background-jobs.js';
import { Runtime } from './runtime.js';
import { UnusedSettings } from './unused-settings.js';

const PROVIDERS = [
  { provide: Settings, inject: [Runtime], useFactory: (runtime: Runtime) => runtime.settings },
  { provide: Log, inject: [Runtime], useFactory: (runtime: Runtime) => runtime.log },
  { provide: Database, inject: [Runtime], useFactory: (runtime: Runtime) => runtime.database },
  BackgroundJobs,
  Housekeeping,
  Metrics,
  Catalogue,
  DemoData,
  EventBus,
  Subscriptions,
];

/** Makes the plumbing that every feature uses injectable everywhere. */
@Global()
@Module({ imports: [DiscoveryModule], providers: [...PROVIDERS, UnusedSettings], exports: PROVIDERS })
export class RuntimeModule implements OnApplicationShutdown {
  static readonly entities: Entities = [DemoDataPart];

  constructor(
    private readonly runtime: Runtime,
    private readonly jobs: BackgroundJobs,
    private readonly events: EventBus,
  ) {}

  async onApplicationShutdown(): Promise<void> {
    await this.jobs.ended();
    await this.events.drain();
    await this.runtime.close();
  }
}
