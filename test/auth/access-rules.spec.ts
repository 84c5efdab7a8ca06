import { ModulesContainer } from '@nestjs/core';
import { GraphQLSchemaHost, RESOLVER_NAME_METADATA, RESOLVER_TYPE_METADATA } from '@nestjs/graphql';
import { expect, test } from 'vitest';
import { accessOf } from '#app/auth/access/access-rules.js';
import { useApp } from '../support/app.js';

const app = useApp();

// Opening an operation means changing this list.
const RULES = {
  airports: 'public',
  apiKeyCreate: 'signed in',
  apiKeyOperations: 'signed in',
  apiKeyRevoke: 'signed in',
  apiKeys: 'signed in',
  auditEvents: 'role ADMIN',
  categories: 'public',
  categoryCreate: 'role ADMIN',
  categoryDelete: 'role ADMIN',
  categoryUpdate: 'role ADMIN',
  fareAdvice: 'public',
  fareAlertCreate: 'signed in',
  fareAlertDelete: 'signed in',
  fareAlerts: 'signed in',
  fareCalendar: 'public',
  fareHistory: 'public',
  fareInsight: 'public',
  fareRoutes: 'public',
  flight: 'public',
  flights: 'public',
  flightsConnection: 'public',
  flightsRecord: 'role ADMIN',
  me: 'signed in',
  node: 'public',
  nodes: 'public',
  post: 'public',
  postCreate: 'signed in',
  postDelete: 'signed in',
  postUpdate: 'signed in',
  posts: 'public',
  postsConnection: 'public',
  registerUser: 'public',
  signIn: 'public',
  signOut: 'public',
  ssoProviders: 'public',
  user: 'public',
  userChangeEmail: 'signed in',
  userChangePassword: 'signed in',
  userClearSecondFactors: 'role ADMIN',
  userCompleteLogin: 'public',
  userCompleteLoginWithPasskey: 'public',
  userConfirmEmail: 'role ADMIN',
  userConfirmRegistrationWithToken: 'public',
  userCorrectEmail: 'role ADMIN',
  userCreate: 'role ADMIN',
  userDelete: 'signed in',
  userDisable: 'role ADMIN',
  userEnable: 'role ADMIN',
  userEndSessions: 'role ADMIN',
  userInvite: 'role ADMIN',
  userExportData: 'signed in',
  userHasPassword: 'signed in',
  userLogin: 'public',
  userLogout: 'public',
  userPasskeyChallenge: 'public',
  userPasskeyLogin: 'public',
  userPasskeyRegister: 'signed in',
  userPasskeyRegisterBegin: 'signed in',
  userPasskeyRemove: 'signed in',
  userPasskeyRename: 'signed in',
  userPasskeys: 'signed in',
  userReauthenticate: 'signed in',
  userReauthenticateWithPasskey: 'signed in',
  userRefreshSession: 'signed in',
  userRegister: 'public',
  userReplaceRecoveryCodes: 'signed in',
  userResendConfirmationWithToken: 'public',
  userRevokeSessions: 'signed in',
  userSearch: 'role ADMIN',
  userSecondFactors: 'signed in',
  userSendPasswordResetWithToken: 'public',
  userSendReset: 'role ADMIN',
  userSessions: 'signed in',
  userSsoBegin: 'public',
  userSsoComplete: 'public',
  userSsoIdentities: 'signed in',
  userSsoUnlink: 'signed in',
  userTotpBegin: 'signed in',
  userTotpConfirm: 'signed in',
  userTotpRemove: 'signed in',
  userUnlock: 'role ADMIN',
  userUnlockWithToken: 'public',
  userUpdate: 'signed in',
  userUpdatePasswordWithToken: 'public',
  users: 'public',
  usersConnection: 'public',
};

function declaredRules() {
  const providers = [...app.nest.get(ModulesContainer).values()].flatMap((module) => [
    ...module.providers.values(),
  ]);
  return providers.flatMap(({ metatype }) =>
    Object.entries(Object.getOwnPropertyDescriptors(metatype?.prototype ?? {})).flatMap(
      ([method, { value }]) => {
        if (typeof value !== 'function' || method === 'constructor') return [];
        if (!['Query', 'Mutation'].includes(Reflect.getMetadata(RESOLVER_TYPE_METADATA, value))) return [];
        const name = Reflect.getMetadata(RESOLVER_NAME_METADATA, value) ?? method;
        return [[name, accessOf(value, metatype).rule?.name ?? 'unmarked']];
      },
    ),
  );
}

test('every operation has the rule listed here', () => {
  expect(Object.fromEntries(declaredRules())).toEqual(RULES);
});

test('the list covers the whole schema', () => {
  const { schema } = app.nest.get(GraphQLSchemaHost);
  const operations = Object.keys({
    ...schema.getQueryType().getFields(),
    ...schema.getMutationType().getFields(),
  });
  expect(operations.sort()).toEqual(Object.keys(RULES).sort());
});
