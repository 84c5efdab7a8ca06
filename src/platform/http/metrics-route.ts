import { Injectable, type OnModuleInit, UnauthorizedException } from '@nestjs/common';
import { Settings } from '../config/settings.js';
import { Metrics } from '../telemetry/metrics.js';
import { type HttpReply, type HttpRequest, sendBody } from './exchange.js';
import { Routes } from './routes.js';
import { isSameSecret } from './same-secret.js';

/** `/metrics` needs no session, but a token of its own; without METRICS_TOKEN there is nothing there. */
@Injectable()
export class MetricsRoute implements OnModuleInit {
  constructor(
    private readonly routes: Routes,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    if (this.settings.METRICS_TOKEN)
      this.routes.get('/metrics', (request, reply) => this.scrape(request, reply));
  }

  private async scrape({ headers }: HttpRequest, reply: HttpReply): Promise<void> {
    const expected = `Bearer ${this.settings.METRICS_TOKEN}`;
    if (!isSameSecret(headers.authorization ?? '', expected)) throw new UnauthorizedException();

    const { registry } = this.metrics;
    sendBody(reply.header('content-type', registry.contentType), await registry.metrics());
  }
}
