import { createRequire } from 'node:module';
import { ForwardPageArgs, PageArgs } from './connection.js';

// `ValidationPipe({ whitelist: true })` strips every property that has no rule of class-validator's. `Page` checks these.
const allow = installedAllow();
if (allow) {
  for (const name of ['first', 'after']) allow()(ForwardPageArgs.prototype, name);
  for (const name of ['last', 'before']) allow()(PageArgs.prototype, name);
}

/** As applications get them. Airside's own resolvers use `@Input()`, and need not load class-validator. */
export { ForwardPageArgs, PageArgs };

function installedAllow(): (() => PropertyDecorator) | undefined {
  try {
    const require = createRequire(import.meta.url);
    return (require('class-validator') as { Allow: () => PropertyDecorator }).Allow;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}
