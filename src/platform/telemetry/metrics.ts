import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

/** Prometheus metrics. Every label comes from the schema or the code, never from a client, so their number is bounded. */
@Injectable()
export class Metrics {
  readonly registry = new Registry();
  private readonly isOn: boolean;
  private readonly durations = new Histogram({
    name: 'airside_operation_duration_seconds',
    help: 'GraphQL operations and their latency, by first root field.',
    labelNames: ['operation'],
    buckets: BUCKETS,
    registers: [this.registry],
  });
  private readonly errors = new Counter({
    name: 'airside_errors_total',
    help: 'Errors sent to clients, by code.',
    labelNames: ['code'],
    registers: [this.registry],
  });

  constructor(settings: Settings, database: Database) {
    this.isOn = settings.METRICS_TOKEN !== undefined;
    if (this.isOn) collectDefaultMetrics({ register: this.registry });
    for (const pool of ['read', 'write'] as const) {
      this.gauges(
        `airside_database_${pool}_connections`,
        `The ${pool} pool, by state.`,
        () => database.usage()[pool],
      );
    }
    const { replicas } = database;
    if (replicas)
      this.gauges('airside_database_replicas', 'Replicas, by their last read.', () => replicas.health());
  }

  countOperation(operation: string, milliseconds: number): void {
    if (this.isOn) this.durations.observe({ operation }, milliseconds / 1000);
  }

  countError(code: string): void {
    this.errors.inc({ code });
  }

  /** Adds a gauge, labelled by `state`, that is read at each scrape. One that cannot be read is left out of that scrape. */
  gauges(
    name: string,
    help: string,
    read: () => Record<string, number> | Promise<Record<string, number>>,
  ): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      labelNames: ['state'],
      registers: [this.registry],
      collect: async () => {
        const values = await Promise.resolve(read()).catch(() => ({}));
        gauge.reset();
        for (const [state, value] of Object.entries<number>(values)) gauge.set({ state }, value);
      },
    });
  }
}
