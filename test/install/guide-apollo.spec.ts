import { expect, test } from 'vitest';
import { receiveReports } from '../support/report-receiver.js';
import { guideProject } from './guide.js';

test('the guide’s plugins and options work, and Studio’s key is read from .env', async () => {
  const studio = await receiveReports();
  const project = await guideProject('docs/apollo.md', 'Add a plugin');
  project.write({
    '.env': `APOLLO_KEY=not-a-real-key\nAPOLLO_GRAPH_REF=example@test\nAPOLLO_REPORTING_URL=${studio.url}\n`,
  });
  const server = await project.start(['serve']);

  await server.guest.send('{ posts { id } }').expect('cache-control', 'max-age=5, public');
  expect(await server.guest.error('query Me { me { id } }')).toMatchObject({
    code: 'UNAUTHENTICATED',
    service: 'accounts',
  });
  await server.sql('alter table categories rename to gone');
  expect((await server.guest.error('query Menu { categories { id } }')).reason).toBe('INTERNAL_ERROR');
  await server.printed(/Menu failed at categories: .*does not exist/);
  expect(server.output()).not.toContain('Me failed');

  await server.stop();
  await expect.poll(() => JSON.stringify(studio.usage)).toContain('# Menu');
  expect([...studio.keys]).toEqual(['not-a-real-key']);
});
