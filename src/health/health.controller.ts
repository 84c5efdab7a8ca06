import { Controller, Get } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Public } from '../auth/access/access-rules.js';
import { Database } from '../database/database.js';
import { tryAgainShortly } from '../errors/app-error.js';
import { withDeadline } from '../runtime/deadline.js';

const READY_WITHIN_MS = 2000;

@Public()
@Controller('health')
export class HealthController {
  constructor(private readonly database: Database) {}

  /** Liveness: the process answers. */
  @Get()
  live(): { status: string } {
    return { status: 'ok' };
  }

  /** Readiness: so does the database. */
  @Get('ready')
  async ready(): Promise<{ status: string }> {
    const unavailable = (): Error => tryAgainShortly('DATABASE_UNAVAILABLE');
    await withDeadline(this.database.rows(sql`select 1`), READY_WITHIN_MS, unavailable).catch(() =>
      Promise.reject(unavailable()),
    );
    return { status: 'ok' };
  }
}
