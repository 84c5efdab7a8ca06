import { mutate } from '../api/client';
import { ResendConfirmationDocument } from '../api/generated';

export async function resendConfirmation(email: string): Promise<string> {
  const data = await mutate(ResendConfirmationDocument, { email, confirmUrl: `${location.origin}/confirm` });
  return data.userResendConfirmationWithToken!.message;
}
