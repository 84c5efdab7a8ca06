import { MikroORM } from '@mikro-orm/core';
import { UsageError } from '../../errors/usage-error.js';

/** An extension of MikroORM. A second copy of it finds no entities, and would write a migration that drops every table. */
export const SAME_COPY = {
  register(orm: object): void {
    if (orm instanceof MikroORM) return;
    throw new UsageError(
      "MikroORM's command uses another copy of @mikro-orm/core than the entities do. " +
        'Install @mikro-orm/cli at the version of @mikro-orm/core, so that `npm ls @mikro-orm/core` shows one.',
    );
  },
};
