import { Injectable, Module, Scope } from '@nestjs/common';
import {
  AccountEvent,
  AccountRegistered,
  AccountRemovalService,
  createServices,
  Database,
  EventBus,
  Log,
  OnEvent,
  PostPublished,
  sql,
} from 'airside';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { currentMeter } from '#app/platform/database/read-meter.js';
import { UsersService } from '#app/users/users.service.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import * as operations from '../support/operations.js';
import { queuedToken } from '../support/queued-token.js';

const { PASSWORD, REGISTER, LOGIN, CONFIRM } = operations;
// Without SMTP_URL, production leaves mail in the queue.
const QUEUED = { NODE_ENV: 'production' };

class Shipped {}

let heard = [];
let onHeard;
beforeEach(() => {
  heard = [];
  onHeard = undefined;
});

class Listener {
  async hear(event) {
    heard.push(event);
    await onHeard?.(event);
  }
}
decorate(Listener, [Injectable()], { hear: [AccountEvent, PostPublished, Shipped].map(OnEvent) });
const moduleOf = (...providers) => decorate(class {}, [Module({ providers })]);
const listening = moduleOf(Listener, { provide: 'alias', useExisting: Listener });
const options = { ...WITH_MEMBERS, imports: [...WITH_MEMBERS.imports, listening] };

/** What has been heard since the last call, as `AccountSignedIn password`. */
async function news(app) {
  await app.nest.get(EventBus).settled();
  const detailOf = (event) => event.by ?? event.method ?? event.cause ?? event.previousEmail ?? '';
  return heard.splice(0).map((event) => `${event.constructor.name} ${detailOf(event)}`.trim());
}

describe('events', () => {
  const app = useApp(QUEUED, options);

  test('follow an account through its life, once each, and hold no secret', async () => {
    const all = [];
    onHeard = (event) => all.push(event);
    const { email, id, credentials } = await app.signUp();
    expect(await news(app)).toEqual(['AccountRegistered self', 'AccountSignedIn registration']);
    await app.guest.data(CONFIRM, { token: await queuedToken(app, email) });
    expect(await news(app)).toEqual(['AccountConfirmed', 'AccountSignedIn confirmation']);
    await app.guest.error(LOGIN, { email, password: 'wrong' });
    const user = await app.logIn(email);
    await user.data(operations.CHANGE_PASSWORD, { password: PASSWORD });
    expect(await news(app)).toEqual(['AccountSignedIn password', 'AccountPasswordChanged change']);

    const moved = newEmail();
    await user.data(operations.CHANGE_EMAIL, { email: moved });
    await app.guest.data(CONFIRM, { token: await queuedToken(app, moved) });
    expect(await news(app)).toEqual([`AccountEmailChanged ${email}`, 'AccountSignedIn confirmation']);
    await user.data(operations.CREATE_POST, { input: { title: 'Hello', content: 'A first post.' } });
    await user.data(`mutation { userDelete(input: { currentPassword: "${PASSWORD}" }) { __typename } }`);
    expect(await news(app)).toEqual(['PostPublished', 'AccountDeleted']);

    expect(all.at(-2).post).toMatchObject({ id: expect.any(Number), userId: id, title: 'Hello' });
    expect(all.at(-1)).toMatchObject({ kind: 'user', account: { id, email: moved }, visit: { userId: id } });
    expect(Object.getPrototypeOf(all[0].account)).toBe(Object.prototype);
    expect(JSON.stringify(all)).not.toMatch(/passwordHash|\$2[aby]\$/);
    expect(JSON.stringify(all)).not.toContain(credentials.accessToken);
  });

  test('a reset changes the password, and confirms an address that was not', async () => {
    const { email } = await app.signUp();
    await news(app);
    await app.guest.data(operations.SEND_RESET, { email });
    const token = await queuedToken(app, email, 'reset_password_token');
    await app.guest.data(operations.RESET, { token, password: PASSWORD });
    expect(await news(app)).toEqual(['AccountPasswordChanged reset', 'AccountConfirmed']);
  });

  test('come from the bearer spellings, from an admin and from other kinds', async () => {
    const input = { email: newEmail(), password: PASSWORD };
    await app.guest.data(operations.REGISTER_USER, { input: { ...input, firstName: 'A', lastName: 'B' } });
    await app.guest.data('mutation ($input: SignInInput) { signIn(input: $input) { success } }', { input });
    await app.nest.get(UsersService).createConfirmed(newEmail(), PASSWORD, 'USER');
    expect(await news(app)).toEqual([
      'AccountRegistered self',
      'AccountSignedIn registration',
      'AccountSignedIn password',
      'AccountRegistered admin',
    ]);
    await app.guest.data(forMember(REGISTER), input);
    await app.nest.get(EventBus).settled();
    expect(heard[0]).toMatchObject({ kind: 'member', account: { email: input.email, plan: 'free' } });
  });

  test('a listener sees the commit, outside the request’s budget, and cannot hold the answer up with a lock', async () => {
    const database = app.nest.get(Database);
    const seen = [];
    let release;
    const answered = new Promise((resolve) => (release = resolve));
    onHeard = async (event) => {
      if (!(event instanceof AccountRegistered)) return;
      seen.push(currentMeter.getStore(), database.orm.em.isInTransaction());
      await database.transaction(async (em) => {
        seen.push(
          await database.row(sql`select id from users where id = ${event.account.id} for update`, em),
        );
        await answered;
      });
    };
    const { id } = await app.signUp();
    release();
    await news(app);
    expect(seen).toEqual([undefined, false, { id }]);
  });

  test('a listener that throws is logged, and the request succeeds', async () => {
    const error = vi.spyOn(app.nest.get(Log), 'error').mockImplementation(() => undefined);
    onHeard = () => Promise.reject(new Error('CRM is down'));
    expect(await (await app.signUp()).isSignedIn()).toBe(true);
    await news(app);
    expect(error.mock.calls[0][0]).toMatchObject({ event: 'AccountRegistered', listener: 'Listener.hear' });
    error.mockRestore();
  });

  test('nothing is heard of a transaction, or a nested one, that rolls back', async () => {
    const [database, events] = [app.nest.get(Database), app.nest.get(EventBus)];
    const { id } = await app.signUp();
    await news(app);
    const publish = async (em) => events.publish(em, new Shipped());
    const failing = (work) => async (em) => {
      await work(em);
      throw new Error('Undo');
    };
    const ignore = () => undefined;

    const [removal] = app.nest.get(AccountRemovalService, { each: true });
    await database.transaction(failing((em) => removal.remove(em, id))).catch(ignore);
    await database.transaction(failing((em) => em.transactional(publish))).catch(ignore);
    await database.transaction((em) => em.transactional(failing(publish)).catch(ignore));
    await database.transaction(async (em) => {
      await publish(em);
      await em.execute('select 1 / 0').catch(ignore);
    });
    expect(await news(app)).toEqual([]);

    await database.transaction(async (em) => {
      await em.transactional(publish);
      await em.transactional(failing(publish)).catch(ignore);
      expect(await news(app)).toEqual([]);
    });
    await database.orm.em.fork().transactional(publish);
    expect(await news(app)).toEqual(['Shipped', 'Shipped']);
    await expect(publish(database.orm.em.fork())).rejects.toThrow('running transaction');
  });

  test('closing waits for the listeners, with the database open', async () => {
    const services = await createServices({ ...options, environment: app.environment });
    const answers = [];
    onHeard = async () => {
      for (const step of [1, 2])
        answers.push(await services.get(Database).row(sql`select ${step}::int as step`));
    };
    services.get(EventBus).publishNow(new Shipped());
    await services.close();
    expect(answers).toEqual([{ step: 1 }, { step: 2 }]);
  });
});

test('a repeated registration is heard of only once its link is used', async () => {
  const app = await startApp({ ...QUEUED, AUTH_CONFIRMATION: 'required' }, options);
  const { email } = await app.signUp();
  await queuedToken(app, email);
  expect(await news(app)).toEqual(['AccountRegistered self']);
  await app.signUp(email, 'another long password');
  expect(await news(app)).toEqual([]);
  await app.guest.data(CONFIRM, { token: await queuedToken(app, email) });
  expect(await news(app)).toEqual([
    'AccountPasswordChanged registration',
    'AccountConfirmed',
    'AccountSignedIn confirmation',
  ]);
});

test('a request-scoped listener stops the start', async () => {
  const scoped = moduleOf({ provide: Listener, useClass: Listener, scope: Scope.REQUEST });
  await expect(startApp({}, { imports: [scoped] })).rejects.toThrow('Listener.hear cannot be a listener');
});
