import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { Settings } from '../../platform/config/settings.js';
import { tryAgainShortly } from '../../platform/errors/app-error.js';

const MAX_THREADS = 4;

/** bcryptjs on worker threads: its "async" functions would still run on the thread that serves requests. */
@Injectable()
export class BcryptPool implements OnApplicationShutdown {
  private readonly pool: Piscina;

  constructor({ BCRYPT_QUEUE }: Settings) {
    this.pool = new Piscina({
      filename: new URL('bcrypt.worker.js', import.meta.url).href,
      minThreads: 0,
      // One core is left for everything else.
      maxThreads: Math.max(1, Math.min(MAX_THREADS, availableParallelism() - 1)),
      idleTimeout: 60_000,
      maxQueue: BCRYPT_QUEUE,
    });
  }

  hash(text: string, cost: number): Promise<string> {
    return this.run('hash', { text, cost });
  }

  compare(text: string, hashed: string, minimumCost = 0): Promise<boolean> {
    return this.run('compare', { text, hashed, minimumCost });
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.destroy();
  }

  private run<Result>(name: string, task: object): Promise<Result> {
    if (this.pool.queueSize >= this.pool.options.maxQueue) return Promise.reject(tryAgainShortly('BUSY'));
    return this.pool.run(task, { name }) as Promise<Result>;
  }
}
