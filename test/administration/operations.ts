/** Without SMTP_URL, production leaves mail in the queue. */
export const QUEUED = {
  NODE_ENV: 'production',
  ENCRYPTION_KEY: 'a key for tests, long enough to pass the check',
};

export const STATE =
  'id email confirmedAt lockedAt disabledAt sessions { client current } secondFactors { totp }';

/** An admin's mutation that takes an id. It answers under `done.account`. */
export const byId = (operation, kind = 'user') =>
  `mutation ($id: ID!) { done: ${kind}${operation}(input: { id: $id }) { account: ${kind} { ${STATE} } } }`;

export const correctEmail = (
  kind = 'user',
) => `mutation ($id: ID!, $email: String! = "corrected@example.com") {
  done: ${kind}CorrectEmail(input: { id: $id, email: $email }) { account: ${kind} { ${STATE} } }
}`;

export const INVITE = `mutation ($input: UserInviteInput!) {
  done: userInvite(input: $input) { account: user { fullName ${STATE} } }
}`;

export const SEARCH = `query ($text: String, $disabled: Boolean, $first: Int, $after: String) {
  found: userSearch(text: $text, disabled: $disabled, first: $first, after: $after) {
    totalCount nodes { email } pageInfo { hasNextPage endCursor }
  }
}`;

/** Every mutation on an existing account, by its operation's name. */
export const MUTATIONS = {
  disable: byId('Disable'),
  enable: byId('Enable'),
  endSessions: byId('EndSessions'),
  unlock: byId('Unlock'),
  confirmEmail: byId('ConfirmEmail'),
  correctEmail: correctEmail(),
  sendReset: byId('SendReset'),
  clearSecondFactors: byId('ClearSecondFactors'),
};

/** Resolves to the account in the payload. */
export async function act(admin, operation, { id }, more = {}) {
  return (await admin.data(MUTATIONS[operation], { id, ...more })).done.account;
}

export async function invite(admin, input) {
  return (await admin.data(INVITE, { input })).done.account;
}

/** Takes an address's mail out of the queue of a server that sends none. */
export function takeMail(app, email) {
  return app.sql('delete from mail_jobs where recipient = $1 returning subject, text', [email]);
}

export function auditOf(app, { id }, action, kind = 'user') {
  return app.sql(
    'select actor_id as actor, detail from audit_events where account_id = $1 and action = $2 and kind = $3 order by id',
    [id, action, kind],
  );
}
