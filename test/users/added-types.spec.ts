import { Entity, Enum, Property, Unique } from '@mikro-orm/core';
import { registerEnumType } from '@nestjs/graphql';
import { User, UserField } from 'airside';
import { expect, test } from 'vitest';
import { Database } from '#app/platform/database/database.js';
import { DemoData } from '#app/platform/database/demo-data.js';
import { UsersService } from '#app/users/users.service.js';
import { newEmail, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { PASSWORD } from '../support/operations.js';
import { altering } from './employees.js';

const Tier = { BASIC: 'basic', GOLD: 'gold' };
registerEnumType(Tier, { name: 'Tier' });

const nullable = true;
const field = (type?) => UserField({ update: 'owner', type });
const Traveller = decorate(
  class Traveller extends User {},
  [Entity({ tableName: 'users' }), Unique({ properties: ['bornOn', 'tier'] })],
  {
    balance: [Property({ type: 'decimal', precision: 5, scale: 2, nullable }), field()],
    height: [Property({ type: 'double', nullable }), field()],
    bornOn: [Property({ type: 'date', nullable }), field()],
    card: [Property({ type: 'uuid', nullable }), field()],
    tier: [Enum({ items: () => Tier, nullable }), field(() => Tier)],
    tags: [Property({ type: 'array', nullable }), field(() => [String])],
    motto: [Property({ type: 'text', default: '' }), field()],
    legacyId: [Property({ type: 'bigint', nullable })],
  },
);
const COLUMNS = `add balance numeric(5, 2), add height double precision, add born_on date, add card uuid, add tier text,
  add tags text[], add motto text not null default '', add legacy_id bigint,
  add constraint users_born_on_tier_unique unique (born_on, tier)`;

const app = useApp({}, { user: { entity: Traveller }, migrations: [altering(COLUMNS)] });

const FIELDS = 'balance height bornOn card tier tags motto';
const UPDATE = `mutation ($input: UserUpdateInput!) { userUpdate(input: $input) { user { ${FIELDS} } } }`;
const card = '123e4567-e89b-12d3-a456-426614174000';

test('each type reads the same from an entity, a session and a list', async () => {
  const user = await app.signUp();
  const input = {
    balance: 12.5,
    height: 1.8,
    bornOn: '1990-01-31',
    card,
    tier: 'GOLD',
    tags: ['a,b', 'c'],
    motto: '',
  };
  expect((await user.data(UPDATE, { input })).userUpdate.user).toEqual(input);
  expect((await user.data(UPDATE, { input: {} })).userUpdate.user).toEqual(input);
  const read = await user.data(`{ me { ${FIELDS} } users(id: ${user.id}) { ${FIELDS} } }`);
  expect(read).toEqual({ me: input, users: [input] });

  const other = await app.signUp();
  expect(await other.problems(UPDATE, { input: { balance: 1000, card: 'x' } })).toEqual([
    'balance:OUT_OF_RANGE',
    'card:INVALID',
  ]);
  expect(await other.problems(UPDATE, { input: { bornOn: '1990-01-31', tier: 'GOLD' } })).toEqual([
    'tier:TAKEN',
  ]);
});

test('each type is read from text without loss', async () => {
  const values = [
    'balance=0.10',
    'height=1e2',
    'born_on=2000-02-29',
    `card=${card}`,
    'legacyId=9007199254740993',
  ];
  const { id } = await app.nest.get(UsersService).createConfirmed(newEmail(), PASSWORD, 'USER', values);
  expect(
    await app.sql('select balance, height, born_on::text, card, legacy_id from users where id = $1', [id]),
  ).toEqual([{ balance: '0.10', height: 100, born_on: '2000-02-29', card, legacy_id: '9007199254740993' }]);
});

test("MikroORM's other ways to name User reach the subclass", async () => {
  expect(await app.nest.get(DemoData).seed()).toContain('blog');
  const { id } = await app.signUp();
  const em = app.nest.get(Database).orm.em.fork();
  await em.nativeUpdate(User, { id }, { motto: 'Onward' });
  const [built] = await em.createQueryBuilder(User).where({ motto: 'Onward' }).getResultList();
  expect(built).toBeInstanceOf(Traveller);
  expect(await em.getRepository(User).findOne(id)).toBe(built);
  expect(await em.findOne(Traveller, id)).toBe(built);
});
