import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';

const [app, apiOnly] = [useApp({ NODE_ENV: 'production' }), useApp({ WEB_CLIENT: 'off' })];

test('the client is served under a strict policy, and only its assets may be cached', async () => {
  const { text, headers } = await app.guest.http
    .get('/confirm?confirmationToken=x')
    .expect(200)
    .expect('cache-control', 'no-store');
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';(?!.*unsafe)/);
  const assets = text.match(/(?<=(src|href)=")[^"]+/g);
  expect(assets.length).toBeGreaterThan(1);
  for (const asset of assets)
    await app.guest.http
      .get(asset)
      .expect(200)
      .expect('cache-control', /immutable/);
  await app.guest.http.get('/assets/missing.js').expect(404).expect('cache-control', 'no-store');
});

test('WEB_CLIENT=off leaves only the API', async () => {
  await apiOnly.guest.http.get('/').expect(404);
  expect(await apiOnly.guest.data('{ categories { id } }')).toEqual({ categories: [] });
});
