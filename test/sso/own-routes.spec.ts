import { Controller, Get } from '@nestjs/common';
import { AirsideModule, Public } from 'airside';
import { expect, test } from 'vitest';
import { decorate } from '../support/decorate.js';
import { ADAPTERS, startOwnApp } from '../support/own-app.js';
import { ScimClient, scimError, scimProvider } from '../support/scim.js';

const OWN_PATHS = ['/sso/acme/callback', '/scim/v2', '/scim/v2/Groups'];

class Own {
  answer() {
    return { isOwn: true };
  }
}
decorate(Own, [Controller()], { answer: [Get(OWN_PATHS), Public()] });

test.each(Object.keys(ADAPTERS))(
  'on %s, an application’s route wins for its method and path alone',
  async (adapter) => {
    const sso = [scimProvider('acme')];
    const root = (environment) => ({
      imports: [AirsideModule.forRoot({ environment, sso })],
      controllers: [Own],
    });
    const app = await startOwnApp(root, { adapter });
    for (const path of OWN_PATHS)
      expect((await app.guest.http.get(path)).body, path).toEqual({ isOwn: true });

    const callback = await app.guest.http.post('/sso/acme/callback').type('form').send({ state: 'unknown' });
    expect(callback).toMatchObject({ status: 400, type: 'text/plain' });
    const acme = new ScimClient(app, 'acme');
    expect(await acme.send('POST', '', {})).toMatchObject(scimError(404));
    expect(await acme.send('POST', '/Groups', {})).toMatchObject(scimError(501));
    expect((await acme.get('/Users')).status).toBe(200);
  },
);
