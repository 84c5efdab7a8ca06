import { Global, Module } from '@nestjs/common';
import { Health } from './health.js';
import { MetricsRoute } from './metrics-route.js';
import { Routes } from './routes.js';
import { WebClient } from './web-client/web-client.js';

@Global()
@Module({ providers: [Routes, WebClient, Health, MetricsRoute], exports: [Routes, WebClient] })
export class HttpModule {}
