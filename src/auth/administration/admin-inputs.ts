import type { Type } from '@nestjs/common';
import { Field, ID, InputType } from '@nestjs/graphql';
import type { AdminView } from './admin-view.js';
import type { Invitation } from './invitations.service.js';

export interface IdInput {
  id: string;
}

export interface Correction extends IdInput {
  email: string;
}

interface AdminInputs {
  byId: Type<IdInput>;
  correction: Type<Correction>;
  invitation: Type<Invitation>;
}

/** Input types are made per kind of account, because their names and an invitation's fields differ. */
export function adminInputs(prefix: string, { profile }: AdminView): AdminInputs {
  @InputType(`${prefix}IdInput`)
  class ById {
    @Field(() => ID) id!: string;
  }

  @InputType(`${prefix}CorrectEmailInput`)
  class CorrectEmail {
    @Field(() => ID) id!: string;
    @Field() email!: string;
  }

  class Invite {
    @Field() email!: string;

    @Field(() => String, { nullable: true, description: 'The page that the mail links to.' })
    redirectUrl?: string | null;
  }
  profile?.declareOn(Invite);
  InputType(`${prefix}InviteInput`)(Invite);

  return { byId: ById, correction: CorrectEmail, invitation: Invite };
}
