import { mutate } from '../api/client';
import { ExplainedError, failureOf } from '../api/errors';
import {
  AuditTrailDocument,
  InviteUserDocument,
  UserFactorsDocument,
  type UserInviteInput,
  UsersDocument,
  UserSessionsDocument,
} from './generated';

/** What a task may change, besides the user that it answers with. */
export const AFFECTED = [UsersDocument, UserFactorsDocument, UserSessionsDocument, AuditTrailDocument];

export async function invite(input: UserInviteInput): Promise<string> {
  const { userInvite } = await mutate(InviteUserDocument, { input }, AFFECTED);
  return `An invitation is on its way to ${userInvite!.user.email}.`;
}

/** The API does not say beforehand who has a password, and refuses those as it does any address that is taken. */
export async function inviteAgain(email: string): Promise<string> {
  try {
    return await invite({ email });
  } catch (error) {
    if (!failureOf(error).fields.email) throw error;
    throw new ExplainedError('This user has a password already. Send a password reset instead.');
  }
}
