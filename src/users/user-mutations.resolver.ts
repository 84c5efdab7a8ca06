import type { Type } from '@nestjs/common';
import { Context, InputType, Mutation } from '@nestjs/graphql';
import { Roles, SignedIn } from '../auth/access/access-rules.js';
import { SessionOnly } from '../auth/access/caller-marks.js';
import { CurrentUser, CurrentViewer } from '../auth/access/current-user.decorator.js';
import { setViewer } from '../auth/sessions/response-headers.js';
import type { Viewer } from '../auth/viewer.js';
import { CurrentVisit, type Visit, visitOf } from '../auth/visit.js';
import { BuiltInResolver, Input } from '../platform/graphql/built-in.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { DeletePayload } from '../platform/graphql/deletion.js';
import { AddedInputs } from './custom/added-inputs.js';
import type { UserShape } from './custom/user-shape.js';
import { Role, User } from './user.entity.js';
import { UserCreateInput, UserDeleteInput, UserUpdateInput } from './user.inputs.js';
import { UserPayload } from './user.model.js';
import { UsersService } from './users.service.js';

/** Made for each application, whose added fields its inputs have. */
export function userMutationsResolver(shape: UserShape): Type {
  @InputType('UserCreateInput')
  @AddedInputs(shape.fieldsAtCreation, (field) => field.isRequired)
  class CreateInput extends UserCreateInput {}

  @InputType('UserUpdateInput', { description: 'A field that is left out stays as it is; null clears it.' })
  @AddedInputs(shape.fieldsAtUpdate)
  class UpdateInput extends UserUpdateInput {}

  @BuiltInResolver()
  class UserMutationsResolver {
    constructor(private readonly users: UsersService) {}

    @Roles(Role.ADMIN)
    @Mutation(() => UserPayload, {
      nullable: true,
      description: 'For admins: adds a user, who gets a password by resetting it.',
    })
    async userCreate(@Input('input') input: CreateInput, @CurrentVisit() visit: Visit): Promise<UserPayload> {
      return { user: await this.users.create(input, visit) };
    }

    @SignedIn()
    @Mutation(() => UserPayload, {
      nullable: true,
      description:
        'Changes the caller’s profile. An admin can change anyone’s, and roles, but not demote the last admin.',
    })
    async userUpdate(
      @CurrentUser() actor: User,
      @Input('input') input: UpdateInput,
      @Context() context: GraphqlContext,
    ): Promise<UserPayload> {
      const user = await this.users.update(actor, input, visitOf(context));
      // The rest of the document sees the change, a lost role above all.
      if (user.id === actor.id) setViewer(context, { ...context.viewer!, account: user });
      return { user };
    }

    @SignedIn()
    @SessionOnly()
    @Mutation(() => DeletePayload, {
      nullable: true,
      description:
        'Deletes the caller, or anyone for an admin, with their posts and sessions. The last admin stays.',
    })
    async userDelete(
      @CurrentViewer() viewer: Viewer<User>,
      @Input('input') input: UserDeleteInput,
      @Context() context: GraphqlContext,
    ): Promise<DeletePayload> {
      const id = await this.users.delete(viewer, input, visitOf(context));
      if (id === viewer.account.id) setViewer(context, null);
      return { deletedId: String(id) };
    }
  }
  return UserMutationsResolver;
}
