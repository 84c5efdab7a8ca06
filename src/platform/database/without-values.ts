import { DriverException } from '@mikro-orm/core';
import { describeError } from '../telemetry/describe-error.js';

/** The ORM's error quotes its statement and the failing row, a password's hash included. This copy of it does not. */
export function withoutValues(error: unknown): unknown {
  if (!(error instanceof DriverException)) return error;
  const { type, message, code, frames = [] } = describeError(error);
  const { routine, constraint } = error as { routine?: string; constraint?: string };
  const stack = [`${type}: ${message}`, ...frames].join('\n    at ');

  const copy = Object.assign(new Error(message), { name: type, stack, code, routine, constraint });
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(error) as object) as DriverException;
}
