import type { ModuleMetadata, Type } from '@nestjs/common';
import { UsageError } from '../../platform/errors/usage-error.js';
import type { Account } from '../account.entity.js';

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
  'apiKeys',
  'apiKeyCreate',
  'apiKeyRevoke',
  'exportData',
] as const;

export type OperationName = (typeof OPERATIONS)[number];

/** An account that enrolled could not sign in again without these. */
const NEEDED_BY: Partial<Record<OperationName, OperationName[]>> = {
  totpConfirm: ['completeLogin'],
  passkeyRegister: ['passkeyChallenge', 'completeLoginWithPasskey'],
};

/** Where mailed links lead when the caller names no page. By default, where the settings say. */
export interface AccountPages {
  confirmUrl?: string;
  unlockUrl?: string;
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
];

export type AccountOptions = MountOptions & {
  entity: Type<Account>;
  /** In lower camel case. It prefixes the operations: `admin` gives `adminLogin`. */
  name: string;
};

export function isChosen({ only, skip }: MountOptions, operation: OperationName): boolean {
  return only ? only.includes(operation) : !skip?.includes(operation);
}

/** The types say the same, but not to JavaScript callers. A misspelt `skip` would leave an operation open. */
export function checkOptions(options: AccountOptions): void {
  const { name, only, skip, operations = {}, routes } = options;
  const refuse = (problem: string): never => {
    throw new UsageError(`Cannot mount the account "${name}": ${problem}.`);
  };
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
}
