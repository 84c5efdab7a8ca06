import type { Type } from '@nestjs/common';
import { Args } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import { Public } from '../access/access-rules.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, own } from '../mounting/payloads.js';
import { CurrentVisit, type Visit } from '../visit.js';
import { LockoutService } from './lockout.service.js';

export function lockoutResolver(mount: Mount): Type {
  @BuiltInResolver()
  class LockoutResolver {
    constructor(private readonly lockout: LockoutService) {}

    @Public()
    @mount.mutation('unlockWithToken', ['authenticatable'], 'Lifts a lock with the token from its mail.')
    async unlock(@Args('unlockToken') token: string, @CurrentVisit() visit: Visit): Promise<AccountPayload> {
      return own(await this.lockout.unlock(token, visit));
    }
  }
  return LockoutResolver;
}
