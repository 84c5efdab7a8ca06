import { Report } from '@apollo/usage-reporting-protobuf';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';

/** Takes Apollo's usage and schema reports on loopback, until the test ends. */
export async function receiveReports() {
  const received = { url: '', keys: new Set(), usage: [], schemas: [] };
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    received.keys.add(request.headers['x-api-key']);
    response.setHeader('content-type', 'application/json').setHeader('connection', 'close');
    if (request.url === '/api/ingress/traces') {
      received.usage.push(Report.decode(gunzipSync(body)).toJSON());
      return void response.end('{}');
    }
    const { variables } = JSON.parse(body.toString());
    received.schemas.push(variables);
    const next = variables.coreSchema
      ? { inSeconds: 600, withCoreSchema: false }
      : { inSeconds: 0, withCoreSchema: true };
    response.end(JSON.stringify({ data: { reportSchema: { __typename: 'ReportSchemaResponse', ...next } } }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  received.url = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
  return received;
}
