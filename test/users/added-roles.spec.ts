import { Module } from '@nestjs/common';
import { Args, Query, Resolver } from '@nestjs/graphql';
import { Role, Roles } from 'airside';
import { expect, test, vi } from 'vitest';
import { Log } from '#app/platform/telemetry/log.js';
import { UsersService } from '#app/users/users.service.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { decorate, param } from '../support/decorate.js';
import { PASSWORD } from '../support/operations.js';

class Desk {
  echoRole(role) {
    return role;
  }
}
decorate(Desk, [Resolver()], {
  echoRole: [
    Reflect.metadata('design:paramtypes', [String]),
    param(0, Args('role', { type: () => Role })),
    Roles('EDITOR'),
    Query(() => Role),
  ],
});
const DeskModule = decorate(class DeskModule {}, [Module({ providers: [Desk] })]);

const app = useApp({}, { user: { roles: ['EDITOR'] }, imports: [DeskModule] });
const giveRole = (id, role) =>
  `mutation { userUpdate(input: { id: ${id}, role: ${role} }) { user { role } } }`;

test('an admin gives the role, which opens what asks for it and nothing else', async () => {
  const admin = await app.signUpAdmin();
  const user = await app.signUp();
  expect((await user.error('{ echoRole(role: EDITOR) }')).code).toBe('FORBIDDEN');
  expect((await user.error(giveRole(user.id, 'EDITOR'))).code).toBe('FORBIDDEN');

  expect((await admin.data(giveRole(user.id, 'EDITOR'))).userUpdate.user.role).toBe('EDITOR');
  expect(await user.data('{ echoRole(role: EDITOR) me { role } }')).toEqual({
    echoRole: 'EDITOR',
    me: { role: 'EDITOR' },
  });
  expect((await user.error(giveRole(user.id, 'ADMIN'))).code).toBe('FORBIDDEN');
  expect(await app.guest.data(`{ user(id: ${user.id}) { role } }`)).toEqual({ user: { role: null } });

  expect((await admin.error(giveRole(admin.id, 'EDITOR'))).reason).toBe('LAST_ADMIN');
  expect(Object.keys(Role)).toEqual(['USER', 'ADMIN']);
});

test('an operator gives only a listed role', async () => {
  const users = app.nest.get(UsersService);
  expect((await users.createConfirmed(newEmail(), PASSWORD, 'EDITOR')).role).toBe('EDITOR');
  await expect(users.createConfirmed(newEmail(), PASSWORD, 'EDITR')).rejects.toThrow(
    'one of USER, ADMIN, EDITOR',
  );
});

test('a stored role that is not listed reads as null, and is reported once', async () => {
  const user = await app.signUp();
  await app.sql(`update users set role = 'RETIRED' where id = $1`, [user.id]);
  const warn = vi.spyOn(app.nest.get(Log), 'warn');
  const query = `{ me { role } users(id: ${user.id}) { role } }`;
  expect(await user.data(query)).toEqual({ me: { role: null }, users: [{ role: null }] });
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"RETIRED"')]]);
});

test.each([[['editor']], ['EDITOR']])('the roles %j stop the start', async (roles) => {
  await expect(startApp({}, { user: { roles } })).rejects.toThrow(/in capitals|must be a list/);
});
