// The practical ceiling: JIT, and one hand-written prepared statement for exactly each workload.
import Fastify from 'fastify';
import mercurius from 'mercurius';
import pg from 'pg';
import { claimsOf } from './claims.js';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, idleTimeoutMillis: 300_000 });
const prepared =
  (name, text) =>
  async (...values) =>
    (await pool.query({ name, text, values })).rows;

const viewer = prepared(
  'viewer',
  `select u.id, u.email from sessions s join users u on u.id = s.account_id
   where s.id = $1 and s.kind = 'user' and s.expires_at > now()`,
);
const posts = prepared(
  'posts',
  `select p.id, p.title, p.content, p.user_id, u.first_name, u.last_name
   from posts p join users u on u.id = p.user_id order by p.id limit 50`,
);
const flights = prepared(
  'flights',
  `select id, to_char(recorded_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') as "recordedAt", total_price::float8 as "totalPrice"
   from flights where airport_departure = $1 and airport_arrival = $2 and departs_on = $3 and departs_at = $4 order by recorded_at`,
);
const insertPost = prepared(
  'insert',
  'insert into posts (user_id, title, content, created_at, updated_at) values ($1, $2, $3, now(), now()) returning id, title',
);

const schema = `
  type User { id: ID!  email: String  firstName: String  lastName: String }
  type Post { id: ID!  title: String!  content: String!  user: User! }
  type Flight { id: ID!  recordedAt: String!  totalPrice: Float! }
  type PostPayload { post: Post! }
  input PostCreateInput { title: String!  content: String! }
  type Query {
    me: User
    posts(limit: Int!): [Post!]!
    flights(airportDeparture: String!, airportArrival: String!, departsOn: String!, departsAt: String!): [Flight!]!
  }
  type Mutation { postCreate(input: PostCreateInput!): PostPayload }`;

const withAuthor = (row) =>
  Object.assign(row, { user: { id: row.user_id, firstName: row.first_name, lastName: row.last_name } });

const resolvers = {
  Query: {
    me: (_root, _args, { user }) => user,
    posts: async () => (await posts()).map(withAuthor),
    flights: (_root, args) =>
      flights(args.airportDeparture, args.airportArrival, args.departsOn, args.departsAt),
  },
  Mutation: {
    postCreate: async (_root, { input }, { user }) => ({
      post: (await insertPost(user.id, input.title, input.content))[0],
    }),
  },
};

async function context({ headers }) {
  const [user] = await viewer(claimsOf(headers.authorization).sid);
  if (!user) throw new Error('Not signed in');
  return { user };
}

const app = Fastify().register(mercurius, { schema, resolvers, context, jit: 1 });
console.log(`running at ${await app.listen({ port: 0, host: '127.0.0.1' })}`);
