import { type BeforeApplicationShutdown, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { setTimeout as sleep } from 'node:timers/promises';
import { Log } from '../telemetry/log.js';

interface Job {
  name: string;
  intervalMs: number;
  /** Must be safe to run on several servers at once. Long work stops when the signal aborts. */
  run: (stopping: AbortSignal) => Promise<unknown>;
  /** Winds up what the runs left going, once the server stops. The database is still open. */
  finish?: () => Promise<void>;
}

/** Repeats work while a server runs. Commands leave it to the servers. */
@Injectable()
export class BackgroundJobs implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly jobs: Job[] = [];
  private readonly stopping = new AbortController();
  private loops: Promise<void>[] = [];

  constructor(
    private readonly http: HttpAdapterHost,
    private readonly log: Log,
  ) {}

  register(job: Job): void {
    this.jobs.push(job);
  }

  onApplicationBootstrap(): void {
    if (this.http.httpAdapter) this.loops = this.jobs.map((job) => this.repeat(job));
  }

  /** Doesn't wait for the jobs, because Nest closes the HTTP server only after this hook. */
  beforeApplicationShutdown(): void {
    this.stopping.abort();
  }

  async ended(): Promise<void> {
    await Promise.all(this.loops);
  }

  private async repeat({ name, intervalMs, run, finish }: Job): Promise<void> {
    const { signal } = this.stopping;
    let isFailing = false;
    while (!signal.aborted) {
      try {
        await run(signal);
        isFailing = false;
      } catch (error) {
        // An outage is one line in the log, not one a second.
        if (!isFailing)
          this.log.warn({ job: name, error }, 'A background job failed, and will be tried again');
        isFailing = true;
      }
      await sleep(intervalMs, undefined, { signal, ref: false }).catch(() => undefined);
    }
    await finish?.();
  }
}
