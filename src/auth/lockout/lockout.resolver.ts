import type { Type } from '@nestjs/common';
import { Args } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import { Public } from '../access/access-rules.js';
import { LinkPayloads } from '../links/link-payloads.js';
import type { Mount } from '../mounting/mount.js';
import type { AccountPayload } from '../mounting/payloads.js';
import { CurrentVisit, type Visit } from '../visit.js';
import { LockoutService } from './lockout.service.js';

export function lockoutResolver(mount: Mount): Type {
  @BuiltInResolver()
  class LockoutResolver {
    constructor(
      private readonly lockout: LockoutService,
      private readonly payloads: LinkPayloads,
    ) {}

    @Public()
    @mount.mutation('unlockWithToken', ['authenticatable'], 'Lifts a lock with the token from its mail.')
    async unlock(@Args('unlockToken') token: string, @CurrentVisit() visit: Visit): Promise<AccountPayload> {
      return this.payloads.of(await this.lockout.unlock(token, visit));
    }
  }
  return LockoutResolver;
}
