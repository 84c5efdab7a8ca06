/** Takes an address's mail out of the queue of a server that sends none, and resolves to the token of its link. */
export async function queuedToken(app, email, parameter = 'confirmationToken') {
  const mails = await app.sql('delete from mail_jobs where recipient = $1 returning text', [email]);
  return new RegExp(`${parameter}=([\\w-]+)`).exec(mails.map(({ text }) => text).join('\n'))[1];
}
