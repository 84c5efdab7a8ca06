import { ApolloDriver } from '@nestjs/apollo';
import { Controller, Get, NotFoundException, ValidationPipe } from '@nestjs/common';
import { Args, Context, GraphQLModule, Query, Resolver } from '@nestjs/graphql';
import { AirsideModule, CurrentUser, PageArgs, Public } from 'airside';
import { auditServer } from 'graphql-http';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { decorate, param } from '../support/decorate.js';
import { CREATE_POST } from '../support/operations.js';
import { ADAPTERS, moduleOf, startOwnApp, useOwnApp } from '../support/own-app.js';

const Pages = decorate(
  class Pages {
    home() {
      return 'my home';
    }
    article() {
      return 'my article';
    }
    missing() {
      throw new NotFoundException('No such thing');
    }
    mine(user) {
      return user.email;
    }
  },
  [Controller()],
  {
    home: [Get(), Public()],
    article: [Get('posts/:slug'), Public()],
    missing: [Get('missing'), Public()],
    mine: [Get('mine'), param(0, CurrentUser())],
  },
);

const Echo = decorate(
  class Echo {
    echo({ req, res }) {
      res.header('x-echo', req.headers['x-say']);
      return true;
    }
  },
  [Resolver()],
  { echo: [param(0, Context()), Query(() => Boolean), Public()] },
);

describe.each(Object.keys(ADAPTERS))('under its own NestFactory on %s', (adapter) => {
  const app = useOwnApp(
    (environment) => ({
      imports: [AirsideModule.forRoot({ environment })],
      controllers: [Pages],
      providers: [Echo],
    }),
    { adapter, settings: { TRUST_PROXY: '1', METRICS_TOKEN: 'sixteen characters', MAX_DEPTH: '4' } },
  );

  test('accounts and posts work, with the credential headers', async () => {
    const author = await app.signUp();
    await author.data(CREATE_POST, { input: { title: 'Mine', content: 'Text' } });
    const { body, headers } = await author.at('/graphql').send('{ posts { title user { email } } }');
    expect(body.data.posts).toEqual([{ title: 'Mine', user: { email: author.email } }]);
    expect(headers).toMatchObject({
      uid: author.email,
      'cache-control': 'no-store',
      'x-frame-options': 'DENY',
    });
    expect(headers['x-request-id']).toBeTruthy();
    expect(await author.at('/graphql_auth').data('{ userSessions { current } }')).toEqual({
      userSessions: [{ current: true }],
    });
  });

  test('the limits, batches and long answers are those of Airside’s own server', async () => {
    const deep = '{ posts { user { posts { user { id } } } } }';
    expect(await app.guest.error(deep)).toMatchObject({ reason: 'MAX_DEPTH' });

    const author = await app.signUp();
    await app.sql(
      `insert into posts (user_id, title, content, created_at, updated_at)
       select $1, 'Long', repeat('é', 40000), now(), now() from generate_series(1, 10)`,
      [author.id],
    );
    const batch = [{ query: `{ posts(userId: ${author.id}) { content } }` }, { query: '{ __typename }' }];
    const { body } = await app.guest.http.post('/graphql').send(batch).expect(200);
    expect(body[0].data.posts).toEqual(Array(10).fill({ content: 'é'.repeat(40_000) }));
    expect(body[1]).toEqual({ data: { __typename: 'Query' } });
  });

  test('/graphql passes the graphql-http audit', async () => {
    const results = await auditServer({ url: `${app.guest.url}/graphql` });
    expect(results.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
  });

  test('Airside’s pages and routes are there', async () => {
    const { text } = await app.guest.http.get('/sign-in').expect(200).expect('content-type', /html/);
    await app.guest.http
      .get(/src="([^"]+)/.exec(text)[1])
      .expect(200)
      .expect('content-type', /javascript/);
    await app.guest.http.get('/graphql').accept('text/html').expect(200).expect('content-type', /html/);
    await app.guest.http.get('/explorer/start.js').expect(200);
    await app.guest.http.get('/health/ready').expect(200, { status: 'ok' });
    await app.guest.http.get('/mailbox').expect(200);
    await app.guest.http.get('/metrics').expect(401);
    await app.guest.http
      .get('/metrics')
      .auth('sixteen characters', { type: 'bearer' })
      .expect(200, /airside_/);
  });

  test('the application’s routes win, and keep their headers and errors', async () => {
    const { headers } = await app.guest.http.get('/').expect(200, 'my home');
    expect(headers['content-security-policy']).toBeUndefined();
    await app.guest.http.get('/posts/1').expect(200, 'my article');
    await app.guest.http
      .get('/missing')
      .expect(404, { statusCode: 404, error: 'Not Found', message: 'No such thing' });
  });

  test('an unmarked route needs a session', async () => {
    const { body } = await app.guest.http.get('/mine').expect(401);
    expect(body.errors[0]).toMatchObject({ message: expect.stringContaining('/mine') });
    const user = await app.signUp();
    await user.http.get('/mine').set(user.headers).expect(200, user.email);
  });

  test('the context has req and res', async () => {
    await app.guest.with({ 'x-say': 'hello' }).send('{ echo }').expect('x-echo', 'hello');
  });

  test('TRUST_PROXY decides the address', async () => {
    const { email } = await app.signUp();
    const proxied = Object.create(app, {
      guest: { value: app.guest.with({ 'x-forwarded-for': '10.0.0.1, 203.0.113.7' }) },
    });
    const user = await proxied.logIn(email);
    expect(await user.data('{ me { currentSignInIp } }')).toEqual({ me: { currentSignInIp: '203.0.113.7' } });
  });
});

test('forRootAsync takes the settings and the guard from a provider', async () => {
  const app = await startOwnApp((environment) => {
    const config = {
      provide: 'CONFIG',
      useFactory: async () => ({ ...environment, BCRYPT_COST: 4, PUBLIC_EMAILS: true }),
    };
    const airside = AirsideModule.forRootAsync({
      features: ['posts'],
      imports: [moduleOf({ providers: [config], exports: [config] })],
      inject: ['CONFIG'],
      useFactory: async (given) => ({ environment: given, guard: { defaultAccess: 'public' } }),
    });
    return {
      imports: [airside],
      controllers: [
        decorate(
          class {
            open() {
              return 'open';
            }
          },
          [Controller()],
          { open: [Get('open')] },
        ),
      ],
    };
  });
  await app.guest.http.get('/open').expect(200, 'open');
  const { email } = await app.signUp();
  expect(await app.guest.data('{ users { email } }')).toEqual({ users: [{ email }] });
});

test('PageArgs get through a ValidationPipe’s whitelist', async () => {
  const Lists = decorate(
    class {
      page(args) {
        return JSON.stringify(args);
      }
    },
    [Resolver()],
    {
      page: [
        Reflect.metadata('design:paramtypes', [PageArgs]),
        param(0, Args()),
        Query(() => String),
        Public(),
      ],
    },
  );
  const app = await startOwnApp(
    (environment) => ({ imports: [AirsideModule.forRoot({ environment })], providers: [Lists] }),
    {
      setUp: (nest) => nest.useGlobalPipes(new ValidationPipe({ whitelist: true })),
    },
  );
  const { page } = await app.guest.data('{ page(first: 1, after: "a", last: 2, before: "b") }');
  expect(JSON.parse(page)).toEqual({ first: 1, after: 'a', last: 2, before: 'b' });
});

test('a plugin hears of a failed statement, but not of its values', async () => {
  const heard = [];
  const plugin = {
    requestDidStart: async () => ({ didEncounterErrors: async ({ errors }) => void heard.push(...errors) }),
  };
  const app = await startOwnApp((environment) => ({
    imports: [AirsideModule.forRoot({ environment, apollo: { plugins: [plugin] } })],
  }));
  await app.sql('alter table users add constraint closed check (false)');
  await expect(app.signUp('ada@example.com')).rejects.toThrow('INTERNAL_ERROR');

  const [{ message, originalError }] = heard;
  expect(message).toContain('violates check constraint "closed"');
  expect(inspect(originalError, { showHidden: true, depth: 4 })).not.toMatch(/hmac|ada@/);
});

test.each([
  [/cannot take `feature`/, (environment) => [AirsideModule.forRoot({ environment, feature: [] })]],
  [
    /these names: posts, flights/,
    (environment) => [AirsideModule.forRoot({ environment, features: ['blog'] })],
  ],
  [/must be 'external'/, (environment) => [AirsideModule.forRoot({ environment, graphql: { plugins: [] } })]],
  [
    /`guard` cannot take `defaultAcess`/,
    (environment) => [AirsideModule.forRoot({ environment, guard: { defaultAcess: 'public' } })],
  ],
  [
    /`user` cannot take `role`/,
    (environment) => [AirsideModule.forRoot({ environment, user: { role: ['EDITOR'] } })],
  ],
  [/not the class alone/, () => [AirsideModule]],
  [/needs `useFactory`/, () => [AirsideModule.forRootAsync({})]],
  [
    /`useFactory`.* cannot take `features`/,
    (environment) => [AirsideModule.forRootAsync({ useFactory: () => ({ environment, features: [] }) })],
  ],
  [
    /give Airside `graphql: 'external'`/,
    (environment) => [
      GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true }),
      AirsideModule.forRoot({ environment }),
    ],
  ],
])('a wrong set-up stops the start: %s', async (reason, imports) => {
  await expect(startOwnApp((environment) => ({ imports: imports(environment) }))).rejects.toThrow(reason);
});
