import { Controller, Get, Headers, NotFoundException, Res, UnauthorizedException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { createHash, timingSafeEqual } from 'node:crypto';
import { Public } from '../../auth/access/access-rules.js';
import { Settings } from '../config/settings.js';
import { Metrics } from './metrics.js';

/** Needs no session, but a token of its own; without METRICS_TOKEN there is nothing here. */
@Public()
@Controller('metrics')
export class MetricsController {
  constructor(
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {}

  @Get()
  async scrape(
    @Res({ passthrough: true }) reply: FastifyReply,
    @Headers('authorization') authorization = '',
  ): Promise<string> {
    const { METRICS_TOKEN } = this.settings;
    if (!METRICS_TOKEN) throw new NotFoundException();
    if (!timingSafeEqual(digestOf(authorization), digestOf(`Bearer ${METRICS_TOKEN}`)))
      throw new UnauthorizedException();
    reply.type(this.metrics.registry.contentType);
    return this.metrics.registry.metrics();
  }
}

// Equal lengths, as timingSafeEqual needs.
function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
