import { APP_INTERCEPTOR } from '@nestjs/core';
import {
  Args,
  Field,
  GraphQLISODateTime,
  InputType,
  ObjectType,
  Query,
  ResolveField,
  Resolver,
  Scalar,
} from '@nestjs/graphql';
import { Database, Public, UserModel } from 'airside';
import { tap } from 'rxjs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startApp, useApp } from '../support/app.js';
import { decorate, param } from '../support/decorate.js';
import { CREATE_POST } from '../support/operations.js';
import { moduleOf } from '../support/own-app.js';

const providing = (...providers) => ({ imports: [moduleOf({ providers })] });

describe('an application’s field', () => {
  const UserFields = decorate(
    class {
      domain(user) {
        return user.email.split('@')[1];
      }
      lastName(user) {
        return `of ${user.role}`;
      }
    },
    [Resolver(() => UserModel)],
    { domain: [ResolveField(() => String)], lastName: [ResolveField(() => String)] },
  );
  const PostFields = decorate(
    class {
      characters(post) {
        return post.content.length;
      }
    },
    [Resolver('Post')],
    { characters: [ResolveField(() => Number)] },
  );
  const app = useApp({}, providing(UserFields, PostFields));

  test('gets the whole row on every path, compiled or not', async () => {
    const author = await app.signUp();
    await author.data(CREATE_POST, { input: { title: 'Mine', content: 'Four' } });
    const user = { domain: 'example.com' };
    const post = { characters: 4 };
    for (let run = 0; run < 6; run++) {
      const data = await app.guest.data(`{
        user(id: 1) { domain posts { characters } }
        users { ... on User { domain } }
        renamed: users { lastName }
        usersConnection { edges { node { domain } } }
        post(id: 1) { characters }
        node(id: "post_1") { ... on Post { characters } }
        posts { user { domain } }
        postsConnection { nodes { characters } }
      }`);
      expect(data).toEqual({
        user: { ...user, posts: [post] },
        users: [user],
        renamed: [{ lastName: 'of USER' }],
        usersConnection: { edges: [{ node: user }] },
        post,
        node: post,
        posts: [{ user }],
        postsConnection: { nodes: [post] },
      });
    }
  });

  test('costs nothing to a query that does not select it', async () => {
    const spy = vi.spyOn(app.nest.get(Database).pool, 'rows');
    onTestFinished(() => spy.mockRestore());
    await app.guest.data('{ posts { title user { firstName } } }');
    const [{ text }] = spy.mock.calls.find(([query]) => query.text.includes('from posts'));
    expect(text).not.toMatch(/content|email/);
  });
});

test('a global interceptor sees whole rows', async () => {
  let seen;
  const interceptor = { intercept: (_host, next) => next.handle().pipe(tap((result) => (seen = result))) };
  const app = await startApp({}, providing({ provide: APP_INTERCEPTOR, useValue: interceptor }));
  const { email } = await app.signUp();
  await app.guest.data('{ users { id } }');
  expect(seen).toMatchObject([{ email }]);
});

test('a subclass of UserModel keeps its middleware, and the private fields', async () => {
  const shout = async (_context, next) => (await next()).toUpperCase();
  const Staff = decorate(class Staff extends UserModel {}, [ObjectType()], {
    title: [Field(() => String, { middleware: [shout] })],
  });
  const Directory = decorate(
    class {
      chief() {
        return { id: 7, title: 'captain', email: 'chief@example.com' };
      }
    },
    [Resolver()],
    { chief: [Query(() => Staff), Public()] },
  );
  const app = await startApp({}, providing(Directory));
  expect(await app.guest.data('{ chief { title email } }')).toEqual({
    chief: { title: 'CAPTAIN', email: null },
  });
});

describe('dates', () => {
  const Span = decorate(class Span {}, [InputType()], { days: [Field(() => [GraphQLISODateTime])] });
  const Calendar = decorate(
    class {
      dayAfter(date) {
        date.setUTCDate(date.getUTCDate() + 1);
        return date;
      }
      years({ days }) {
        return days.map((day) => day.getUTCFullYear());
      }
      fromRow() {
        return '2020-01-01T00:00:00.000Z';
      }
    },
    [Resolver()],
    {
      dayAfter: [
        Reflect.metadata('design:paramtypes', [Date]),
        param(0, Args('date')),
        Query(() => GraphQLISODateTime),
      ],
      years: [Reflect.metadata('design:paramtypes', [Span]), param(0, Args('span')), Query(() => [Number])],
      fromRow: [Query(() => Date)],
    },
  );
  Public()(Calendar);
  const app = useApp({}, providing(Calendar));

  test('arrive as Dates, under the one DateTime', async () => {
    const query = `query ($date: DateTime!) {
      dayAfter(date: $date) years(span: { days: ["2031-05-05", $date] }) fromRow }`;
    expect(await app.guest.data(query, { date: '2030-02-28T12:00:00+02:00' })).toEqual({
      dayAfter: '2030-03-01T10:00:00.000Z',
      years: [2031, 2030],
      fromRow: '2020-01-01T00:00:00.000Z',
    });
    expect(await app.guest.problems('{ dayAfter(date: "2030-02-30") }')).toEqual(['date:INVALID_VALUE']);
  });

  test('a scalar that takes Airside’s name stops the start', async () => {
    const OwnDate = decorate(
      class {
        serialize = String;
      },
      [Scalar('Date', () => Date)],
    );
    await expect(startApp({}, providing(Calendar, OwnDate))).rejects.toThrow('has a scalar named Date.');
  });
});
