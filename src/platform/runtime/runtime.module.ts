import { type DynamicModule, Module, type OnApplicationShutdown } from '@nestjs/common';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { DemoData } from '../database/demo-data.js';
import { Housekeeping } from '../database/housekeeping.js';
import { Catalogue } from '../i18n/catalogue.js';
import { Log } from '../telemetry/log.js';
import { Metrics } from '../telemetry/metrics.js';
import { BackgroundJobs } from './background-jobs.js';
import { Runtime } from './runtime.js';

/** Makes the plumbing that every feature uses injectable everywhere. */
@Module({})
export class RuntimeModule implements OnApplicationShutdown {
  constructor(
    private readonly runtime: Runtime,
    private readonly jobs: BackgroundJobs,
  ) {}

  static forRoot(runtime: Runtime): DynamicModule {
    const providers = [
      { provide: Runtime, useValue: runtime },
      { provide: Settings, useValue: runtime.settings },
      { provide: Log, useValue: runtime.log },
      { provide: Database, useValue: runtime.database },
      BackgroundJobs,
      Housekeeping,
      Metrics,
      Catalogue,
      DemoData,
    ];
    return { module: RuntimeModule, global: true, providers, exports: providers };
  }

  async onApplicationShutdown(): Promise<void> {
    await this.jobs.ended();
    await this.runtime.close();
  }
}
