// PostGraphile 5 on Node's own server. It verifies the token but reads no session, and uses no
// pgSettings, which would cost it a transaction on every request.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { postgraphile } from 'postgraphile';
import { makePgService } from 'postgraphile/adaptors/pg';
import { context } from 'postgraphile/grafast';
import { grafserv } from 'postgraphile/grafserv/node';
import { PostGraphileAmberPreset } from 'postgraphile/presets/amber';
import { extendSchema } from 'postgraphile/utils';
import { claimsOf } from './claims.js';

const Me = extendSchema(({ input: { pgRegistry } }) => ({
  typeDefs: 'extend type Query { me: User }',
  objects: {
    Query: { plans: { me: () => pgRegistry.pgResources.users.get({ id: context().get('userId') }) } },
  },
}));

const instance = postgraphile({
  extends: [PostGraphileAmberPreset],
  plugins: [Me],
  // It would offer no filter on the later columns of an index.
  disablePlugins: ['PgIndexBehaviorsPlugin'],
  pgServices: [
    makePgService({ connectionString: process.env.DATABASE_URL, schemas: ['public'], pubsub: false }),
  ],
  schema: { defaultBehavior: '+list -connection' },
  grafast: { context: ({ node }) => ({ userId: Number(claimsOf(node.req.headers.authorization).sub) }) },
  grafserv: { graphiql: false, websockets: false },
});

const server = createServer();
await instance.createServ(grafserv).addTo(server);
await instance.getSchema();
await once(server.listen(0, '127.0.0.1'), 'listening');
console.log(`running at http://127.0.0.1:${server.address().port}`);
