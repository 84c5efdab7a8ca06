import { Injectable, type OnModuleInit } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../database/database.js';
import { tryAgainShortly } from '../errors/app-error.js';
import { withDeadline } from '../runtime/deadline.js';
import { Placement } from '../runtime/placement.js';
import type { HttpReply } from './exchange.js';
import { Routes } from './routes.js';

const READY_WITHIN_MS = 2000;
// It fails on a read-only database, as signing in would.
const WRITE_OF_NOTHING = sql`update mail_jobs set attempts = attempts where false`;

@Injectable()
export class Health implements OnModuleInit {
  constructor(
    private readonly routes: Routes,
    private readonly placement: Placement,
    private readonly database: Database,
  ) {}

  onModuleInit(): void {
    if (!this.placement.ownsGraphql) return;
    this.routes.get('/health', (_request, reply) => this.live(reply));
    this.routes.get('/health/ready', (_request, reply) => this.ready(reply));
  }

  /** Liveness: the process answers. */
  private live(reply: HttpReply): void {
    reply.send({ status: 'ok' });
  }

  /** Readiness: the database does too, and takes writes. */
  private async ready(reply: HttpReply): Promise<void> {
    const unavailable = (): Error => tryAgainShortly('DATABASE_UNAVAILABLE');
    try {
      await withDeadline(this.database.priorityRows(WRITE_OF_NOTHING), READY_WITHIN_MS, unavailable);
    } catch {
      throw unavailable();
    }
    this.live(reply);
  }
}
