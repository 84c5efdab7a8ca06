import { Entity } from '@mikro-orm/core';
import { Migration } from '@mikro-orm/migrations';
import { Account, AuthModule } from 'airside';
import {
  buildClientSchema,
  buildSchema,
  DangerousChangeType,
  findBreakingChanges,
  findDangerousChanges,
  getIntrospectionQuery,
} from 'graphql';
import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { released } from './release.js';

async function expectToOffer(client, file) {
  const before = buildSchema(released(file));
  const now = buildClientSchema(await client.data(getIntrospectionQuery({ inputValueDeprecation: true })));
  expect(findBreakingChanges(before, now)).toEqual([]);
  const changedDefaults = findDangerousChanges(before, now).filter(
    ({ type }) => type === DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE,
  );
  expect(changedDefaults).toEqual([]);
}

describe('the stock server', () => {
  const app = useApp();

  test('/graphql breaks nothing', () => expectToOffer(app.guest, 'schema.graphql'));
});

describe('a second kind of account, on both routes', () => {
  const Admin = decorate(class Admin extends Account {}, [Entity({ tableName: 'admins' })]);
  class CreateAdmins extends Migration {
    up() {
      this.addSql('create table admins (like users including all)');
    }
  }
  const app = useApp(
    {},
    {
      imports: [AuthModule.forAccount({ entity: Admin, name: 'admin', routes: ['/graphql', '/admin_auth'] })],
      entities: [Admin],
      migrations: [{ name: 'create-admins', class: CreateAdmins }],
    },
  );

  test.each([
    ['/admin_auth', 'admin-schema.graphql'],
    ['/graphql', 'admin-schema.graphql'],
    ['/graphql', 'schema.graphql'],
  ])('%s breaks nothing of %s', (route, file) => expectToOffer(app.guest.at(route), file));
});
