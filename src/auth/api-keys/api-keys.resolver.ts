import type { Type } from '@nestjs/common';
import { Field, Mutation, ObjectType, Query } from '@nestjs/graphql';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { DeleteInput, DeletePayload } from '../../platform/graphql/deletion.js';
import { SignedIn } from '../access/access-rules.js';
import { CurrentUser, CurrentViewer } from '../access/current-user.decorator.js';
import { Account } from '../account.entity.js';
import type { Mount } from '../mounting/mount.js';
import type { Viewer } from '../viewer.js';
import { CurrentVisit, type Visit } from '../visit.js';
import { ApiKeyCreateInput, ApiKeyModel } from './api-key.models.js';
import { ApiKeysService } from './api-keys.service.js';
import { KeyOperations } from './key-operations.js';

export function apiKeysResolver(mount: Mount): Type {
  @ObjectType({ isAbstract: true })
  class CreationPayload {
    @mount.fieldFor(['apiKeyCreate'], Field(() => ApiKeyModel))
    apiKey!: ApiKeyModel;
    @Field({ description: 'Shown once. Sent as `Authorization: Bearer <key>`.' }) key!: string;
  }

  @BuiltInResolver()
  class ApiKeysResolver {
    constructor(
      private readonly keys: ApiKeysService,
      private readonly operations: KeyOperations,
    ) {}

    @SignedIn()
    @mount.query('apiKeys', () => [ApiKeyModel], 'The caller’s API keys, newest first.')
    list(@CurrentUser() account: Account): Promise<ApiKeyModel[]> {
      return this.keys.list(account);
    }

    @SignedIn()
    @mount.spellingOf(
      'apiKeyCreate',
      Query(() => [String], {
        name: mount.nameOf('apiKeyOperations'),
        description: 'The names that a key can be given, whether or not the caller may use them.',
      }),
    )
    operationNames(): string[] {
      return this.operations.names();
    }

    @SignedIn()
    @mount.mutation(
      'apiKeyCreate',
      CreationPayload,
      'Makes a key for a program. Needs a recent proof of identity.',
    )
    create(
      @CurrentViewer() viewer: Viewer,
      @Input('input') input: ApiKeyCreateInput,
      @CurrentVisit() visit: Visit,
    ): Promise<CreationPayload> {
      return this.keys.create(viewer, input, visit);
    }

    @SignedIn()
    @mount.spellingOf(
      'apiKeyRevoke',
      Mutation(() => DeletePayload, {
        name: mount.nameOf('apiKeyRevoke'),
        description: 'Stops one of the caller’s keys, from the next request on.',
        nullable: true,
      }),
    )
    async revoke(
      @CurrentUser() account: Account,
      @Input('input') { id }: DeleteInput,
      @CurrentVisit() visit: Visit,
    ): Promise<DeletePayload> {
      await this.keys.revoke(account, id, visit);
      return { deletedId: id };
    }
  }
  return ApiKeysResolver;
}
