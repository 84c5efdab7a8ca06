import { type CustomDecorator, SetMetadata } from '@nestjs/common';

/** The metadata that the guard reads. `auth` has the guard, and the other rules. */
export const ACCESS_RULE = 'airside:access';

/** Needs no session. */
export function Public(): CustomDecorator {
  return SetMetadata(ACCESS_RULE, { name: 'public' });
}
