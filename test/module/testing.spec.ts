import { Injectable, Module } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { AccountRegistered, AirsideModule, Database, MailModule, MailQueue, OnEvent } from 'airside';
import { TestAirside } from 'airside/testing';
import request from 'supertest';
import { expect, inject, onTestFinished, test } from 'vitest';
import { createDatabase, runSql } from '../support/database.js';
import { decorate, injecting } from '../support/decorate.js';
import { WITH_MEMBERS } from '../support/members.js';
import { LOGIN, PASSWORD, REGISTER } from '../support/operations.js';

const postgres = inject('postgresUrl');

class Notifier {
  constructor(
    private readonly database,
    private readonly mail,
  ) {}

  async tell({ account }) {
    await this.database.transaction(async (em) => {
      await em.execute('select pg_sleep(0.2)');
      this.mail.enqueue(em, { name: 'passwordChange', to: account.email });
    });
  }
}
decorate(Notifier, [Injectable(), injecting(Database, MailQueue)], { tell: [OnEvent(AccountRegistered)] });

function builderOf(environment = {}) {
  const { imports, ...structure } = WITH_MEMBERS;
  const airside = AirsideModule.forRoot({ ...structure, features: [], environment });
  const AppModule = decorate(class {}, [
    Module({ imports: [airside, MailModule, ...imports], providers: [Notifier] }),
  ]);
  return Test.createTestingModule({ imports: [AppModule] });
}

async function start(builder, options) {
  const airside = await TestAirside.start(builder, { postgres, ...options });
  onTestFinished(() => airside.close());
  const send = async (query, variables?, headers = {}) =>
    (await request(airside.server).post('/graphql').set(headers).send({ query, variables })).body;
  return { airside, send };
}

const testDatabases = () =>
  runSql(postgres, `select datname from pg_database where datname like 'airside_test_%'`);

test.each([
  ['Express', undefined],
  ['Fastify', (module) => module.createNestApplication(new FastifyAdapter())],
])('on %s, signs accounts in and has the mail, and leaves the real database alone', async (_, createApp) => {
  const real = await createDatabase('template1');
  const settings = { DATABASE_URL: real, SMTP_URL: 'would stop the start', AUTH_CONFIRMATION: 'required' };
  const { airside, send } = await start(builderOf(settings), { createApp, postgres: real });

  const { account, password, headers } = await airside.signedIn({ role: 'ADMIN', firstName: 'Ada' });
  expect((await send('{ me { role firstName } }', {}, headers)).data.me).toEqual({
    role: 'ADMIN',
    firstName: 'Ada',
  });
  expect((await send(LOGIN, { email: account.email, password })).errors).toBeUndefined();
  const member = await airside.signedIn({ plan: 'gold' }, 'member');
  expect(
    (await send('{ memberSessions { __typename } }', {}, member.headers)).data.memberSessions,
  ).toHaveLength(1);
  await expect(airside.signedIn({ plna: 'gold' }, 'member')).rejects.toThrow('no column plna');
  await expect(airside.signedIn({}, 'nobody')).rejects.toThrow('No kind of account is named "nobody"');
  expect(await airside.sentMail()).toEqual([]);

  const { data } = await send(REGISTER, { email: 'new@example.com', password: PASSWORD });
  expect(data.userRegister.credentials).toBeNull();
  const [confirmation, notice] = await airside.sentMail('New@example.com');
  expect(confirmation.links[0].searchParams.get('confirmationToken')).toHaveLength(43);
  expect(notice).toMatchObject({ to: 'new@example.com', subject: 'Your password was changed', links: [] });
  expect(await airside.sentMail('other@example.com')).toEqual([]);

  await airside.close();
  expect(await testDatabases()).toEqual([]);
  expect(await runSql(real, `select from pg_tables where schemaname = 'public'`)).toEqual([]);
});

test('a start that fails says why and leaves no database, nor one that was abandoned long ago', async () => {
  await runSql(postgres, 'create database airside_test_1600000000000_0123abcd');
  const broken = { provide: 'broken', useFactory: () => Promise.reject(new Error('No ledger')) };
  await expect(start(Test.createTestingModule({ providers: [broken] }), {})).rejects.toThrow('No ledger');
  await expect(start(Test.createTestingModule({}), {})).rejects.toThrow('must import AirsideModule');
  await expect(start(builderOf(), { environment: { PORT: 'none' } })).rejects.toThrow('PORT');
  const createApp = () => Promise.reject(new Error('No adapter'));
  await expect(start(builderOf(), { createApp })).rejects.toThrow('No adapter');
  await expect(start(builderOf(), { environment: { SMTP_URL: 'x' } })).rejects.toThrow('cannot set SMTP_URL');
  expect(await testDatabases()).toEqual([]);
});
