import responseCachePlugin from '@apollo/server-plugin-response-cache';
import { ApolloDriver } from '@nestjs/apollo';
import { Injectable, ValidationPipe } from '@nestjs/common';
import { GraphQLModule, Info, Query, Resolver, Subscription } from '@nestjs/graphql';
import { AirsideModule, CurrentUser, ExportsData, Public, SessionOnly } from 'airside';
import { createClient } from 'graphql-ws';
import { describe, expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { CREATE_KEY, keyFor, REVOKE_KEY } from '../support/api-keys.js';
import { decorate, param } from '../support/decorate.js';
import { ADAPTERS, useOwnApp } from '../support/own-app.js';
import { signUpConfirmed } from '../support/second-factors.js';

const Shop = decorate(
  class Shop {
    basket(user, info) {
      info.cacheControl.setCacheHint({ maxAge: 60 });
      return user.email;
    }
    opens() {
      return 'at nine';
    }
    card() {
      return '4242';
    }
    async *greetings(user) {
      yield { greetings: user.email };
    }
    async *sales() {
      yield { sales: 'many' };
    }
  },
  [Resolver()],
  {
    basket: [param(0, CurrentUser()), param(1, Info()), Query(() => String)],
    opens: [Query(() => String), Public()],
    card: [Query(() => String, { name: 'savedCard' }), SessionOnly()],
    greetings: [param(0, CurrentUser()), Subscription(() => String)],
    sales: [Subscription(() => String)],
  },
);

const Orders = decorate(
  class Orders {
    orders({ account }) {
      return [`Tea for ${account.email}`];
    }
  },
  [Injectable()],
  { orders: [ExportsData('orders')] },
);

const rootWith = (providers, graphql) => (environment) => ({
  imports: [
    GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true, ...graphql }),
    AirsideModule.forRoot({ environment, features: [], graphql: 'external' }),
  ],
  providers,
});

describe.each(Object.keys(ADAPTERS))('in an application’s own GraphQL on %s', (adapter) => {
  const sessionId = async ({ contextValue }) => contextValue.viewer?.sessionId ?? null;
  const graphql = { subscriptions: { 'graphql-ws': true }, plugins: [responseCachePlugin({ sessionId })] };
  const app = useOwnApp(rootWith([Shop, Orders], graphql), {
    adapter,
    setUp: (nest) => nest.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true })),
  });

  test('a key is made for its operations, and limited to them', async () => {
    const owner = await signUpConfirmed(app);
    const input = { name: 'Till', operations: ['basket', 'savedCard', 'flightsRecord'] };
    expect(await owner.problems(CREATE_KEY, { input })).toEqual([
      'operations:SESSION_ONLY_OPERATION',
      'operations:UNKNOWN_OPERATION',
    ]);
    const program = await keyFor(owner, ['basket']);
    const { body, headers } = await program.send('{ basket }');
    expect(body.data.basket).toBe(owner.email);
    expect(headers).not.toHaveProperty('access-token');
    for (const query of ['{ opens }', '{ basket: savedCard }', '{ me { id } }'])
      expect((await program.error(query)).reason).toBe('NOT_FOR_THIS_KEY');
  });

  test('no cache gives a key’s answer to anyone else', async () => {
    const owners = [await signUpConfirmed(app), await signUpConfirmed(app)];
    for (const owner of owners) {
      const program = await keyFor(owner, ['basket']);
      const { body } = await program.send('{ basket }').expect('cache-control', 'no-store');
      expect(body.data.basket).toBe(owner.email);
    }
    expect((await (await keyFor(owners[0], ['me'])).error('{ basket }')).reason).toBe('NOT_FOR_THIS_KEY');
    expect((await app.guest.error('{ basket }')).code).toBe('UNAUTHENTICATED');
  });

  test('each operation on a WebSocket checks the key', async () => {
    const owner = await signUpConfirmed(app);
    const program = await keyFor(owner, ['greetings']);
    const socket = createClient({
      url: `${app.guest.url.replace('http', 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      lazy: false,
      connectionParams: program.headers,
    });
    onTestFinished(() => socket.dispose());
    const first = async (field) =>
      (await socket.iterate({ query: `subscription { ${field} }` }).next()).value;
    expect(await first('greetings')).toEqual({ data: { greetings: owner.email } });
    expect((await first('sales')).errors[0].extensions.reason).toBe('NOT_FOR_THIS_KEY');
    await owner.data(REVOKE_KEY, { id: program.id });
    expect((await first('greetings')).errors[0].extensions.code).toBe('UNAUTHENTICATED');
  });

  test('an export has the application’s part', async () => {
    const user = await signUpConfirmed(app);
    const { json } = (await user.data('mutation { userExportData { json } }')).userExportData;
    expect(JSON.parse(json)).toMatchObject({ account: { id: user.id }, orders: [`Tea for ${user.email}`] });
  });
});
