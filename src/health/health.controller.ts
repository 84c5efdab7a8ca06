import { Controller, Get, Header } from '@nestjs/common';
import { Public } from '../auth/access/access-rules.js';

@Public()
@Controller('health')
export class HealthController {
  /** Liveness: the process answers. */
  @Get()
  @Header('cache-control', 'no-store')
  live(): { status: string } {
    return { status: 'ok' };
  }
}
