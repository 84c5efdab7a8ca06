const ROUTE = 'airportDeparture: "BOS", airportArrival: "LAX"';
const DEPARTURE = 'departsAt: "2019-02-01T11:30:00.000Z"';
// Airside works the date out itself. The peers are given it, so that they can use the same index.
const FLIGHT = `${ROUTE}, departsOn: "2019-02-01", ${DEPARTURE}`;
const POST = 'title: "A new post", content: "Synthetic text."';
const NOW = '"2026-01-01T00:00:00Z"';

/** Each workload's query, and its spelling for the servers whose schemas differ. */
export const WORKLOADS = {
  me: {
    query: '{ me { id email } }',
    PostGraphile: '{ me { id: rowId email } }',
  },
  posts: {
    rows: 50,
    query: '{ posts(limit: 50) { id title content user { id firstName lastName } } }',
    PostGraphile: `{ posts: allPostsList(first: 50, orderBy: PRIMARY_KEY_ASC) {
      id: rowId title content user: userByUserId { id: rowId firstName lastName } } }`,
  },
  fares: {
    rows: 336,
    query: `{ flights(${FLIGHT}) { id recordedAt totalPrice } }`,
    Airside: `{ flights(${ROUTE}, ${DEPARTURE}) { id recordedAt totalPrice } }`,
    PostGraphile: `{ flights: allFlightsList(condition: { ${FLIGHT} }, orderBy: RECORDED_AT_ASC) { id: rowId recordedAt totalPrice } }`,
  },
  postCreate: {
    query: `mutation { postCreate(input: { ${POST} }) { post { title } } }`,
    PostGraphile: `mutation { postCreate: createPost(input: { post: { ${POST}, userId: 1, createdAt: ${NOW}, updatedAt: ${NOW} } }) { post { title } } }`,
  },
};

export const queryFor = (workload, { name }) => WORKLOADS[workload][name] ?? WORKLOADS[workload].query;

export const PASSWORD = 'a synthetic password';

export function loginFor({ name }, email) {
  const args = `email: "${email}", password: "${PASSWORD}"`;
  return name === 'Airside'
    ? `mutation { userLogin(${args}) { credentials { accessToken } } }`
    : `mutation { login(${args}) }`;
}

/** The data, less the servers' ways of writing ids, instants and amounts. */
export function comparable(data) {
  return JSON.parse(JSON.stringify(data), (key, value) => {
    if (key === 'id') return String(value).replace(/^\w+_/, '');
    if (key === 'recordedAt') return Date.parse(value);
    return key === 'totalPrice' ? Number(value) : value;
  });
}
