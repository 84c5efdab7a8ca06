import type { INestApplicationContext } from '@nestjs/common';
import type { Command } from 'commander';

/** Starts the services, runs the work, and shuts them down. Commands that only print help never pay for it. */
export type WithApp = <Result>(
  work: (app: INestApplicationContext) => Result | Promise<Result>,
) => Promise<Result>;

/** How a feature adds its commands to `airside`. */
export type Commands = (program: Command, withApp: WithApp) => void;
