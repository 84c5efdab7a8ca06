import { AirsideModule } from 'airside';
import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { ADAPTERS, useOwnApp } from '../support/own-app.js';
import { addressAt, ScimClient, scimError, scimProvider, tokenOf, USER_SCHEMA } from '../support/scim.js';
import { useProviderFiles } from '../support/sso.js';

const fileOf = useProviderFiles();
const TYPES = ['application/scim+json; charset=utf-8', 'application/json'];

describe.each(Object.keys(ADAPTERS))('in an application’s own %s', (adapter) => {
  const settings = {
    // The token as a script reads it from a file, with the end of its line.
    SSO_FILE: fileOf([scimProvider('acme', { scimToken: `${tokenOf('acme')}\n` })]),
    MAX_BODY_BYTES: '50000',
    RATE_LIMIT: 'on',
    RATE_LIMIT_TOKEN_ADDRESS: '3/10m',
  };
  const app = useOwnApp((environment) => ({ imports: [AirsideModule.forRoot({ environment })] }), {
    adapter,
    settings,
  });
  const acme = new ScimClient(app, 'acme');

  test.each(TYPES)('a user is made, changed and deleted with %s', async (type) => {
    const headers = { 'content-type': type };
    const created = await acme.send('POST', '//Users/', { userName: addressAt() }, headers);
    expect(created).toMatchObject({ status: 201, type: 'application/scim+json' });
    const path = `/Users/${created.body.id}`;
    const patch = { Operations: [{ op: 'replace', value: { active: false } }] };
    expect((await acme.send('PATCH', path, patch, headers)).body.active).toBe(false);
    expect((await acme.send('DELETE', path, undefined, headers)).status).toBe(204);
  });

  test.each([...TYPES, 'nonsense'])('a bad body of type %s gets SCIM’s error', async (type) => {
    const post = (body) => acme.send('POST', '/Users', body, { 'content-type': type });
    for (const body of ['{"userName":', '[]', 'null', '{"a":"\0"}', '['.repeat(20_000) + ']'.repeat(20_000)])
      expect(await post(body)).toMatchObject(scimError(400, 'invalidSyntax'));
    if (TYPES.includes(type))
      expect(await post({ title: 'x'.repeat(200_000) })).toMatchObject(scimError(413));
  });

  test('a wrong token gets 401, then 429, and the right one is never held up', async () => {
    const withToken = (authorization) =>
      acme.send('POST', '/Users', '{', { authorization, 'content-type': 'application/json' });
    for (const authorization of ['', `Bearer ${tokenOf('acme')}x`, `Basic ${tokenOf('acme')}`])
      expect(await withToken(authorization)).toMatchObject({
        ...scimError(401),
        headers: { 'www-authenticate': 'Bearer' },
      });
    expect(await withToken('Bearer wrong')).toMatchObject({
      ...scimError(429),
      headers: { 'retry-after': expect.any(String) },
    });
    expect((await acme.get('/Users')).status).toBe(200);
  });

  test('unknown paths, ids and methods', async () => {
    for (const path of [
      '',
      '/',
      '/constructor',
      '/Users/1/name',
      '/Users/2147483648',
      '/Users/%00',
      '/Users/1e0',
      '/Schemas/none',
    ])
      expect(await acme.get(path), path).toMatchObject(scimError(404));
    expect(await acme.send('DELETE', '/Users')).toMatchObject({
      ...scimError(405),
      headers: { allow: 'GET, POST' },
    });
    expect(await acme.send('PUT', '/Schemas', {})).toMatchObject(scimError(405));
    for (const path of ['/Bulk', '/Me', '/Users/.search'])
      expect(await acme.send('POST', path, {})).toMatchObject(scimError(501));
  });

  test('a search for groups finds none, and making one says why it cannot', async () => {
    expect((await acme.get('/Groups', { filter: 'displayName eq "a"' })).body.totalResults).toBe(0);
    const answer = await acme.send('POST', '/Groups', { displayName: 'Pilots' });
    expect(answer).toMatchObject(scimError(501));
    expect(answer.body.detail).toContain('no groups');
  });

  test('discovery', async () => {
    expect((await acme.get('/ServiceProviderConfig')).body).toMatchObject({
      patch: { supported: true },
      bulk: { supported: false },
    });
    for (const [path, id] of [
      ['/ResourceTypes', 'User'],
      ['/Schemas', USER_SCHEMA],
    ]) {
      const { body } = await acme.get(`${path}/${encodeURIComponent(id)}`);
      expect(body.meta.location).toBe(`https://airside.example/scim/v2${path}/${id}`);
      expect((await acme.get(path)).body.Resources).toEqual([body]);
    }
  });

  test('an unexpected failure is masked', async () => {
    await app.sql('alter table scim_users rename to hidden_table');
    const answer = await acme.get('/Users');
    await app.sql('alter table hidden_table rename to scim_users');
    expect(answer).toMatchObject(scimError(500));
    expect(answer.body.detail).not.toContain('scim_users');
  });
});

test('without a scimToken there is no route', async () => {
  const app = await startApp({ SSO_FILE: fileOf([scimProvider('acme', { scimToken: undefined })]) });
  expect(await new ScimClient(app, 'acme').get('/Users')).toMatchObject({
    status: 404,
    type: 'application/json',
  });
});
