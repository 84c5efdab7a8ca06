import { Controller, Get } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Public } from '../../auth/access/access-rules.js';
import { Database } from '../database/database.js';
import { tryAgainShortly } from '../errors/app-error.js';
import { withDeadline } from '../runtime/deadline.js';

const READY_WITHIN_MS = 2000;
// It fails on a read-only database, as signing in would.
const WRITE_OF_NOTHING = sql`update sessions set last_used_at = last_used_at where false`;

@Public()
@Controller('health')
export class HealthController {
  constructor(private readonly database: Database) {}

  /** Liveness: the process answers. */
  @Get()
  live(): { status: string } {
    return { status: 'ok' };
  }

  /** Readiness: the database does too, and takes writes. */
  @Get('ready')
  async ready(): Promise<{ status: string }> {
    const unavailable = (): Error => tryAgainShortly('DATABASE_UNAVAILABLE');
    await withDeadline(this.database.priorityRows(WRITE_OF_NOTHING), READY_WITHIN_MS, unavailable).catch(() =>
      Promise.reject(unavailable()),
    );
    return { status: 'ok' };
  }
}
