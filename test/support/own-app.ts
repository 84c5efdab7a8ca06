import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { Runtime } from '#app/platform/runtime/runtime.js';
import { TEST_SETTINGS, TestServer } from './app.js';
import { Client } from './client.js';
import { createDatabase } from './database.js';
import { decorate } from './decorate.js';

export const ADAPTERS = { Express: ExpressAdapter, Fastify: FastifyAdapter };

export const moduleOf = (metadata) => decorate(class TestModule {}, [Module(metadata)]);

/** An application with a root module and a `NestFactory` of its own. */
class OwnApp extends TestServer {
  nest;

  /** `root` takes the environment and gives the root module's metadata. `setUp` is what `main` does. */
  async start(root, { adapter = 'Express', settings = {}, setUp = undefined } = {}) {
    const DATA_DIR = await mkdtemp(join(tmpdir(), 'airside-spec-'));
    const DATABASE_URL = await createDatabase();
    this.environment = { ...TEST_SETTINGS, LOG_LEVEL: 'silent', DATA_DIR, DATABASE_URL, ...settings };
    try {
      const options = { logger: false, abortOnError: false };
      this.nest = await NestFactory.create(
        moduleOf(root(this.environment)),
        new ADAPTERS[adapter](),
        options,
      );
      await setUp?.(this.nest);
      await this.nest.listen(0, '127.0.0.1');
    } catch (error) {
      // Nest cannot close an application that has not started.
      await this.nest?.get(Runtime).close();
      this.nest = undefined;
      await this.stop();
      throw error;
    }
    this.guest = new Client(await this.nest.getUrl());
    return this;
  }

  async stop() {
    await this.nest?.close();
    await rm(this.environment.DATA_DIR, { recursive: true, force: true });
  }
}

export function useOwnApp(root, options = {}) {
  const app = new OwnApp();
  beforeAll(async () => void (await app.start(root, options)));
  afterAll(() => app.stop());
  return app;
}

export async function startOwnApp(root, options = {}) {
  const app = await new OwnApp().start(root, options);
  onTestFinished(() => app.stop());
  return app;
}
