import type { Type } from '@nestjs/common';
import { Args, Field, ID, ObjectType } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import { DateTimeScalar } from '../../platform/graphql/scalars.js';
import { SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import type { Viewer } from '../viewer.js';
import { CurrentVisit, type Visit } from '../visit.js';
import { PasskeysService } from './passkeys.service.js';

@ObjectType('Passkey')
class PasskeyModel {
  @Field(() => ID) id!: string;
  @Field() name!: string;
  @Field(() => DateTimeScalar) createdAt!: Date;
  @Field(() => DateTimeScalar, { nullable: true }) lastUsedAt!: Date | null;
}

@ObjectType({ isAbstract: true })
class CreationOptionsPayload {
  @Field({ description: 'JSON, for `PublicKeyCredential.parseCreationOptionsFromJSON`.' }) options!: string;
}

@ObjectType({ isAbstract: true })
class RemovalPayload {
  @Field(() => ID) deletedId!: string;
}

export function passkeysResolver(mount: Mount): Type {
  @ObjectType({ isAbstract: true })
  class PasskeyPayload {
    @mount.fieldFor(['passkeyRegister', 'passkeyRename'], Field(() => PasskeyModel))
    passkey!: PasskeyModel;
  }

  @BuiltInResolver()
  class PasskeysResolver {
    constructor(private readonly passkeys: PasskeysService) {}

    @SignedIn()
    @WhileEnrolling()
    @mount.query('passkeys', () => [PasskeyModel], 'The caller’s passkeys, oldest first.')
    list(@CurrentViewer() viewer: Viewer): Promise<PasskeyModel[]> {
      return this.passkeys.list(viewer.account.id);
    }

    @SignedIn()
    @WhileEnrolling()
    @mount.mutation('passkeyRegisterBegin', CreationOptionsPayload, 'Gives the options for making a passkey.')
    async begin(@CurrentViewer() viewer: Viewer): Promise<CreationOptionsPayload> {
      return { options: await this.passkeys.beginRegistration(viewer) };
    }

    @SignedIn()
    @WhileEnrolling()
    @mount.mutation(
      'passkeyRegister',
      PasskeyPayload,
      'Adds a passkey. `credential` is the JSON of what the browser made. A first factor signs the other devices out.',
    )
    async register(
      @CurrentViewer() viewer: Viewer,
      @Args('credential') credential: string,
      @Args('name') name: string,
      @CurrentVisit() visit: Visit,
    ): Promise<PasskeyPayload> {
      return { passkey: await this.passkeys.register(viewer, credential, name, visit) };
    }

    @SignedIn()
    @mount.mutation('passkeyRename', PasskeyPayload, 'Renames one of the caller’s passkeys.')
    async rename(
      @CurrentViewer() viewer: Viewer,
      @Args('id', { type: () => ID }) id: string,
      @Args('name') name: string,
      @CurrentVisit() visit: Visit,
    ): Promise<PasskeyPayload> {
      return { passkey: await this.passkeys.rename(viewer, id, name, visit) };
    }

    @SignedIn()
    @mount.mutation('passkeyRemove', RemovalPayload, 'Removes one of the caller’s passkeys.')
    async remove(
      @CurrentViewer() viewer: Viewer,
      @Args('id', { type: () => ID }) id: string,
      @CurrentVisit() visit: Visit,
    ): Promise<RemovalPayload> {
      const removed = await this.passkeys.remove(viewer, id, visit);
      return { deletedId: removed.id };
    }
  }
  return PasskeysResolver;
}
