import { Entity, Property } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import {
  AccountRegistered,
  AccountSignedIn,
  BeforeRegistration,
  BeforeSignIn,
  forbidden,
  OnEvent,
  User,
  UserField,
} from 'airside';
import { expect, test } from 'vitest';
import { startApp, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { WITH_MEMBERS } from '../support/members.js';
import { useDirectory } from '../support/oidc.js';
import { LOGIN, PASSWORD } from '../support/operations.js';
import { moduleOf } from '../support/own-app.js';
import { roundTrip, signInThrough, SSO_BEGIN, SSO_COMPLETE, useProviderFiles } from '../support/sso.js';
import { altering } from '../users/employees.js';

const heard = [];
class Hooks {
  registration({ email, profile }) {
    heard.push(`may ${profile.firstName} register`);
    if (email.startsWith('unwanted')) throw forbidden();
  }

  signIn({ account, method }) {
    heard.push(`may sign in by ${method}`);
    if (account.email.startsWith('barred')) throw forbidden();
  }

  registered({ by }) {
    heard.push(`registered by ${by}`);
  }

  signedIn({ method }) {
    heard.push(`signed in by ${method}`);
  }
}
decorate(Hooks, [Injectable()], {
  registration: [BeforeRegistration()],
  signIn: [BeforeSignIn()],
  registered: [OnEvent(AccountRegistered)],
  signedIn: [OnEvent(AccountSignedIn)],
});

const directory = useDirectory();
const fileOf = useProviderFiles();
const app = useApp(
  () => ({
    AUTH_CONFIRMATION: 'required',
    SSO_FILE: fileOf([
      directory.entry('staff', { domains: ['staff.example'] }),
      directory.entry('club', { kind: 'member', domains: ['club.example'], required: true }),
    ]),
  }),
  { ...WITH_MEMBERS, imports: [...WITH_MEMBERS.imports, moduleOf({ providers: [Hooks] })] },
);

const asMember = (operation) => operation.replace(': user', ': member').replace('{ id email }', '{ email }');
const refusalOf = async (person) =>
  (await app.guest.error(SSO_COMPLETE, await roundTrip(app.guest, directory, 'staff', person))).reason;

test('an application’s vetoes are asked, and its listeners told', async () => {
  await signInThrough(app.guest, directory, 'staff', directory.add('staff.example', { given_name: 'Zoë' }));
  await expect
    .poll(() => heard.toSorted())
    .toEqual(['may Zoë register', 'may sign in by sso', 'registered by provider', 'signed in by sso']);

  for (const name of ['unwanted', 'barred'])
    expect(await refusalOf(directory.add('staff.example', { email: `${name}@staff.example` }))).toBe(
      'NOT_ALLOWED',
    );
  expect(await app.sql(`select from users where email like 'unwanted%'`)).toEqual([]);
  expect(await app.sql(`select from sessions where uid like 'barred%'`)).toEqual([]);
});

test('where confirmation is required, only an address that the provider vouches for gets an account', async () => {
  expect(await refusalOf(directory.add('other.example'))).toBe('SSO_ADDRESS_UNPROVEN');
});

test('a provider belongs to one kind of account', async () => {
  expect(await app.guest.data('{ ssoProviders { id } memberSsoProviders { id required } }')).toEqual({
    ssoProviders: [{ id: 'staff' }],
    memberSsoProviders: [{ id: 'club', required: true }],
  });
  expect(await app.guest.problems(SSO_BEGIN, { provider: 'club' })).toEqual([
    'provider:UNKNOWN_SSO_PROVIDER',
  ]);

  const person = directory.add('club.example', { given_name: 'No column' });
  const trip = await roundTrip(app.guest, directory, 'club', person, asMember);
  expect((await app.guest.error(SSO_COMPLETE, trip)).reason).toBe('INVALID_SSO_CODE');
  const { login } = await app.guest.data(asMember(SSO_COMPLETE), trip);
  const member = app.guest.bearer(login.credentials.accessToken);
  expect(await member.data('{ memberSsoIdentities { email } }')).toEqual({
    memberSsoIdentities: [{ email: person.email }],
  });
  expect(await member.isSignedIn()).toBe(false);
  expect((await app.guest.error(LOGIN, { email: person.email, password: PASSWORD })).reason).toBe(
    'INVALID_CREDENTIALS',
  );
});

class Worker extends User {}
decorate(Worker, [Entity({ tableName: 'users' })], {
  team: [Property({ type: 'text' }), UserField({ register: 'required' })],
});
const WITH_TEAMS = {
  user: { entity: Worker },
  migrations: [{ name: 'teams', class: altering('add team text not null') }],
};
const role = (values) => ({ role: { claim: 'groups', values } });

test.each([
  ['kind must be one of user', { kind: 'member' }, {}],
  ['the account "user" is mounted without ssoBegin or ssoComplete', {}, { user: { skip: ['ssoComplete'] } }],
  ['role.values has OWNER, but the roles are USER, ADMIN', role({ OWNER: 'owners' }), {}],
  ['role needs a `role` column', { kind: 'member', ...role({ ADMIN: 'admins' }) }, WITH_MEMBERS],
  ['it could make no account, since Worker.team needs a value', {}, WITH_TEAMS],
])('a provider that does not fit stops the start: %s', async (problem, entry, options) => {
  const sso = [directory.entry('unfit', entry)];
  const started = startApp({}, { ...options, sso });
  await expect(started).rejects.toThrow(`"unfit": ${problem}`);
});
