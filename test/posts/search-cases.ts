export const SEARCH = `query ($search: String) {
  postsConnection(search: $search, first: 100) { totalCount nodes { title } }
}`;

export async function titlesFound(app, search) {
  const { nodes } = (await app.guest.data(SEARCH, { search })).postsConnection;
  return nodes.map(({ title }) => title).sort();
}

/** Content by title. */
export const POSTS = {
  Composed: 'Un Café, sautéed in Łódź',
  Decomposed: 'Le CAFE\u0301 du thé',
  Plain: 'A cafe in the Straße',
  Tokyo: '東京への格安航空券',
  Kyoto: '東京から京都へ。ｶﾞｲﾄﾞJAL123便',
  Korean: '서울에서 출발하는 항공권',
  Thai: 'ตั๋วเครื่องบินไปกรุงเทพราคาถูก',
  Chinese: '从北京到上海的便宜机票',
  Alphabets: 'МОСКВА, ΑΘΉΝΑΣ, İstanbul, שָׁלוֹם, दिल्ली',
  Routes: 'BOS/LAX, JFK-SFO, ORD→MIA, ATL—DEN, SEA.PDX, YYZ_YVR, <AMS>, ✈️ZRH',
  'The Who': 'Live at Leeds',
  Pilot: 'Who flew the cheap flight to Boston? She was willing.',
  Contacts: 'Write to me@example.com, or see https://fares.example/deals?id=7 for 3.14 or 1,299.50',
  Other: 'Write to you@example.com: the flight will be cheap',
  Desk: 'The check-in desk',
  Bags: 'We check your bags',
  Markup: 'Air\u00adside™ has <a href="/x">roomy</a>&nbsp;seats',
};

/** A search, and the titles that it finds. */
export const CASES = [
  ['cafe', ['Composed', 'Decomposed', 'Plain']],
  ['CAFÉS', ['Composed', 'Decomposed', 'Plain']],
  ['cafe\u0301', ['Composed', 'Decomposed', 'Plain']],
  ['sauté lodz', ['Composed']],
  ['thé', ['Decomposed']],
  ['strasse', ['Plain']],
  ['東京', ['Kyoto', 'Tokyo']],
  ['京', ['Chinese', 'Kyoto', 'Tokyo']],
  ['券', ['Tokyo']],
  ['格安航空券', ['Tokyo']],
  ['東京都', []],
  ['東京\u3000-京都', ['Tokyo']],
  ['ガイド ｊａｌ１２３', ['Kyoto']],
  ['カイト', []],
  ['서울', ['Korean']],
  ['서울'.normalize('NFD'), ['Korean']],
  ['"출발하는 항공권"', ['Korean']],
  ['กรุงเทพ', ['Thai']],
  ['上海 机票', ['Chinese']],
  ['москва αθηνας istanbul שלום दिल्ली', ['Alphabets']],
  ['LAX', ['Routes']],
  ['sfo mia den pdx yvr ams zrh', ['Routes']],
  ['bos/lax', ['Routes']],
  ['LAX/BOS', []],
  ['The Who', ['The Who']],
  ['"the who" or strasse', ['Plain', 'The Who']],
  ['the flights', ['Other', 'Pilot']],
  ["flight's", ['Other', 'Pilot']],
  ['"cheap flights"', ['Pilot']],
  ['"flights from Boston"', ['Pilot']],
  ['flight -"cheap flight"', ['Other']],
  ['flight -the', ['Other', 'Pilot']],
  ['leeds OR boston cheap', ['Pilot', 'The Who']],
  ['willing', ['Pilot']],
  ['me@example.com', ['Contacts']],
  ['write -me@example.com', ['Other']],
  ['fares.example/deals?id=7 3.14 1,299.50', ['Contacts']],
  ['airside "roomy seats" -href', ['Markup']],
  ['check-in', ['Desk']],
  ['?!', []],
];

/** Writes with SQL, so that it works on a database of any release. */
export async function insertPosts(server, posts) {
  await server.sql(
    `with author as (
       insert into users (email, created_at, updated_at) values (gen_random_uuid() || '@example.com', now(), now())
       returning id
     )
     insert into posts (user_id, title, content, created_at, updated_at)
     select id, key, value, now(), now() from author, json_each_text($1)`,
    [JSON.stringify(posts)],
  );
}

export async function answersToCases(app) {
  const answers = [];
  for (const [search] of CASES) answers.push([search, await titlesFound(app, search)]);
  return answers;
}
