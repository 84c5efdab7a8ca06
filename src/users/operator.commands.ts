/** What an operator can do to one account, also on the day when no admin can sign in. They need the database, and no running server. */
import type { Command } from 'commander';
import type { Account } from '../auth/account.entity.js';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import type { Operator } from '../auth/administration/operator.js';
import { UsageError } from '../platform/errors/usage-error.js';
import type { WithApp } from '../platform/runtime/commands.js';

interface Flags {
  email: string;
  kind: string;
  printLink?: boolean;
  provider?: string;
}

/** Resolves to what to print. */
type Task = (operator: Operator, account: Account, flags: Flags) => Promise<string>;

export function addOperatorCommands(users: Command, withApp: WithApp): void {
  const byEmail = (name: string, description: string): Command =>
    users.command(name).description(description).requiredOption('--email <email>', 'the account’s address');
  const ofAnyKind = (name: string, description: string, task: Task): Command =>
    byEmail(name, description)
      .option('--kind <kind>', 'the kind of account', DEFAULT_KIND)
      .action((flags: Flags) => run(withApp, task, flags));

  byEmail('promote', 'give a user the ADMIN role').action(({ email }: Flags) => promote(withApp, email));
  ofAnyKind('disable', 'shut an account out, and keep its data', disable);
  ofAnyKind('enable', 'let a disabled account sign in again', enable);
  ofAnyKind('unlock', 'lift the lock after wrong passwords or codes', unlock);
  ofAnyKind('reset', 'mail a link to choose a new password', reset).option(
    '--print-link',
    'print the link instead of mailing it',
  );
  ofAnyKind('clear-factors', 'remove an account’s second factors, and sign it out', clearFactors);
  ofAnyKind('unlink', 'unlink an account’s identity at a single sign-on provider', unlink).requiredOption(
    '--provider <id>',
    'the provider’s id',
  );
  ofAnyKind('export', 'print everything that is stored about an account, as JSON', exportData);
}

async function run(withApp: WithApp, task: Task, flags: Flags): Promise<void> {
  const { Operator } = await import('../auth/administration/operator.js');
  const outcome = await withApp(async (app) => {
    const operator = Operator.of(app, flags.kind);
    return task(operator, await operator.find(flags.email), flags);
  });
  console.log(outcome);
}

async function promote(withApp: WithApp, email: string): Promise<void> {
  const { Operator } = await import('../auth/administration/operator.js');
  const { UsersService } = await import('./users.service.js');
  await withApp(async (app) => {
    const operator = Operator.of(app, DEFAULT_KIND);
    const user = await operator.find(email);
    await app.get(UsersService).promote(user.id);
    console.log(`${user.email} is an admin.`);
    if (await operator.isDisabled(user))
      console.error('The account is disabled, and cannot sign in before `users enable`.');
    if (!user.confirmedAt)
      console.error(
        'The address is unconfirmed, so someone else may have signed up with it. A reset shuts them out.',
      );
  });
}

async function disable({ disabling }: Operator, { id, email }: Account): Promise<string> {
  await disabling.disable(id);
  return `${email} is disabled.`;
}

async function enable({ disabling }: Operator, { id, email }: Account): Promise<string> {
  await disabling.enable(id);
  return `${email} is enabled.`;
}

async function unlock({ recovery }: Operator, { id, email }: Account): Promise<string> {
  await recovery.unlock(id);
  return `${email} is unlocked.`;
}

async function reset({ recovery }: Operator, { id, email }: Account, { printLink }: Flags): Promise<string> {
  if (printLink) return recovery.resetLink(id);
  await recovery.sendReset(id);
  return `A mail to ${email} is queued, for a running server to send. If none can, use --print-link.`;
}

async function clearFactors({ recovery }: Operator, { id, email }: Account): Promise<string> {
  const { hadFactors } = await recovery.clearSecondFactors(id);
  return hadFactors ? `Removed the second factors of ${email}.` : `${email} has no second factor.`;
}

async function unlink(
  { identities }: Operator,
  { id, email }: Account,
  { provider }: Flags,
): Promise<string> {
  const wasLinked = await identities.unlinkProvider(id, provider!);
  if (!wasLinked) throw new UsageError(`${email} has no identity at ${JSON.stringify(provider)}.`);
  return `Unlinked ${email} from ${provider}.`;
}

function exportData({ exports }: Operator, account: Account): Promise<string> {
  return exports.forOperator(account);
}
