import type { ModuleMetadata, Type } from '@nestjs/common';
import { UsageError } from '../../platform/errors/usage-error.js';
import type { Account } from '../account.entity.js';

/** A kind has these only if it says who administers it. */
export const ADMIN_OPERATIONS = [
  'search',
  'invite',
  'disable',
  'enable',
  'endSessions',
  'unlock',
  'confirmEmail',
  'correctEmail',
  'sendReset',
  'clearSecondFactors',
] as const;

export const OPERATIONS = [
  'register',
  'login',
  'logout',
  'confirmRegistrationWithToken',
  'resendConfirmationWithToken',
  'sendPasswordResetWithToken',
  'updatePasswordWithToken',
  'unlockWithToken',
  'changePassword',
  'hasPassword',
  'changeEmail',
  'sessions',
  'refreshSession',
  'revokeSessions',
  'reauthenticate',
  'secondFactors',
  'totpBegin',
  'totpConfirm',
  'totpRemove',
  'replaceRecoveryCodes',
  'completeLogin',
  'passkeys',
  'passkeyRegisterBegin',
  'passkeyRegister',
  'passkeyRename',
  'passkeyRemove',
  'passkeyChallenge',
  'passkeyLogin',
  'completeLoginWithPasskey',
  'reauthenticateWithPasskey',
  'ssoProviders',
  'ssoBegin',
  'ssoComplete',
  'ssoIdentities',
  'ssoUnlink',
  'apiKeys',
  'apiKeyCreate',
  'apiKeyRevoke',
  'exportData',
  ...ADMIN_OPERATIONS,
] as const;

export type OperationName = (typeof OPERATIONS)[number];

/** An account that enrolled could not sign in again without these. */
const NEEDED_BY: Partial<Record<OperationName, OperationName[]>> = {
  totpConfirm: ['completeLogin'],
  passkeyRegister: ['passkeyChallenge', 'completeLoginWithPasskey'],
};

/** Only `updatePasswordWithToken` redeems the links that these mail. */
export const MAILING_RESETS: OperationName[] = ['invite', 'sendReset'];

/** Where mailed links lead when the caller names no page. By default, where the settings say. */
export interface AccountPages {
  confirmUrl?: string;
  unlockUrl?: string;
  inviteUrl?: string;
  /** For a reset that an admin or a command sends. */
  resetUrl?: string;
}

export interface AdministeredBy {
  /** `user`, or the name of another kind of account. */
  kind: string;
  /** Values of that kind's `role` column, or `'any'` for all its accounts. */
  roles: readonly string[] | 'any';
}

type Choice = { only?: OperationName[]; skip?: never } | { skip?: OperationName[]; only?: never };

export type MountOptions = Choice &
  AccountPages & {
    /** The GraphQL type of `authenticatable`. By default, a type that has `email` alone. */
    type?: Type;
    /** Where the operations are served: `/graphql` (the default), a route of their own, or both. */
    routes?: string[];
    /** Resolver classes that take the place of built-in operations. They can inject this kind's services. */
    operations?: Partial<Record<OperationName, Type>>;
    /** Resolver classes whose operations are mounted with the rest. */
    additionalOperations?: Type[];
    /** Modules that those classes need. */
    imports?: ModuleMetadata['imports'];
  };

export const MOUNT_KEYS: (keyof MountOptions)[] = [
  'only',
  'skip',
  'type',
  'routes',
  'operations',
  'additionalOperations',
  'imports',
  'confirmUrl',
  'unlockUrl',
  'inviteUrl',
  'resetUrl',
];

export type AccountOptions = MountOptions & {
  entity: Type<Account>;
  /** In lower camel case. It prefixes the operations: `admin` gives `adminLogin`. */
  name: string;
  /** Who may search, invite and disable these accounts. Without it nobody may, not even the users' admins. */
  administeredBy?: AdministeredBy;
};

export function isChosen({ only, skip }: MountOptions, operation: OperationName): boolean {
  return only ? only.includes(operation) : !skip?.includes(operation);
}

/** The types say the same, but not to JavaScript callers. A misspelt `skip` would leave an operation open. */
export function checkOptions(options: AccountOptions): void {
  const { name, only, skip, operations = {}, routes } = options;
  const refuse = (problem: string): never => refuseMount(name, problem);
  if (!/^[a-z][A-Za-z\d]*$/.test(name)) refuse('its name must be in lower camel case');
  if (only && skip) refuse('`only` and `skip` cannot be given together');
  for (const operation of [...(only ?? skip ?? []), ...Object.keys(operations)]) {
    if (!OPERATIONS.includes(operation as OperationName))
      refuse(`"${operation}" is not one of ${OPERATIONS.join(', ')}`);
  }
  for (const operation of OPERATIONS.filter((candidate) => isChosen(options, candidate))) {
    const missing = NEEDED_BY[operation]?.find((needed) => !isChosen(options, needed));
    if (missing) refuse(`whoever used "${operation}" could not sign in without "${missing}"`);
  }
  if (routes?.length === 0 || routes?.some((route) => !route.startsWith('/')))
    refuse('`routes` must list paths such as /admin_auth');
  checkAdministration(options);
}

function checkAdministration({ name, only, operations = {}, administeredBy }: AccountOptions): void {
  const named = [...(only ?? []), ...Object.keys(operations)];
  const forAdmins = named.find(isForAdmins);
  if (forAdmins && !administeredBy)
    refuseMount(name, `"${forAdmins}" needs \`administeredBy\`, to say who may use it`);
  const ordinary = Object.entries(operations).filter(
    ([operation, resolver]) => resolver && !isForAdmins(operation),
  );
  const shared = ADMIN_OPERATIONS.find((operation) =>
    ordinary.some(([, resolver]) => resolver === operations[operation]),
  );
  if (shared) refuseMount(name, `"${shared}" is for admins, so its resolver needs a class of its own`);
  if (administeredBy && !isWellFormed(administeredBy))
    refuseMount(name, "`administeredBy` must be like { kind: 'user', roles: ['ADMIN'] }");
  const mailing = only?.find((operation) => MAILING_RESETS.includes(operation) && !operations[operation]);
  if (mailing && !only?.includes('updatePasswordWithToken'))
    refuseMount(name, `the link that "${mailing}" mails needs "updatePasswordWithToken"`);
}

function isForAdmins(operation: string): boolean {
  return (ADMIN_OPERATIONS as readonly string[]).includes(operation);
}

function isWellFormed({ kind, roles }: AdministeredBy): boolean {
  const isList = Array.isArray(roles) && roles.length > 0 && roles.every((role) => typeof role === 'string');
  return typeof kind === 'string' && (isList || roles === 'any');
}

export function refuseMount(name: string, problem: string): never {
  throw new UsageError(`Cannot mount the account "${name}": ${problem}.`);
}
