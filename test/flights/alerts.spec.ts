import { beforeAll, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { useSmtp } from '../support/smtp.js';
import { fare, importFares, RECORD } from './fares.js';

const smtp = useSmtp();
const app = useApp(() => ({ SMTP_URL: smtp.url, FARE_ALERTS_PER_USER: '3' }));
const second = useApp(() => app.environment);
let admin;
beforeAll(async () => void (admin = await app.signUpAdmin()));

const CREATE =
  'mutation ($input: FareAlertCreateInput!) { fareAlertCreate(input: $input) { fareAlert { id below currency departsOn roundTrip returnsOn triggeredAt } } }';
const DAY = 86_400_000;
const ago = (milliseconds) => new Date(Date.now() - milliseconds).toISOString();

let daysAhead = 10;

/** A confirmed user who watches a date that no other test uses, and the fare that would meet their alert. */
async function watcher(choices = {}) {
  const user = await app.signUp();
  await app.sql('update users set confirmed_at = now() where id = $1', [user.id]);
  const departsOn = ago(-(daysAhead += 3) * DAY).slice(0, 10);
  const input = { airportDeparture: 'BOS', airportArrival: 'LAX', departsOn, below: 200, ...choices };
  const alert = (await user.data(CREATE, { input })).fareAlertCreate.fareAlert;
  // Late in Boston, and so the next day in UTC.
  const cheap = (changes = {}) =>
    fare({ recordedAt: ago(0), departsAt: `${departsOn}T22:30:00-05:00`, totalPrice: 199.99, ...changes });
  const mails = async () => (
    await smtp.drained(app),
    smtp.mailsTo(user.email).filter(({ subject }) => subject.includes('BOS'))
  );
  return { user, input, alert, cheap, mails };
}

test('one mail, once, though two servers get cheap fares at the same time', async () => {
  const { user, cheap, mails, alert } = await watcher();
  expect(alert).toMatchObject({ below: 200, currency: 'USD', triggeredAt: null });
  const collectors = [admin, second.guest.with(admin.headers)];
  await Promise.all(
    [0, 1, 2, 3].map((n) => collectors[n % 2].data(RECORD, { flights: [cheap({ airline: `<b>${n}` })] })),
  );
  await admin.data(RECORD, { flights: [cheap({ totalPrice: 50 })] });
  const [mail, ...more] = await mails();
  expect(more).toEqual([]);
  expect(mail.text).toMatch(/<b>\d.*USD\s199\.99/);
  expect(mail.html).not.toContain('<b>');
  expect((await user.data('{ fareAlerts { triggeredAt } }')).fareAlerts).toEqual([
    { triggeredAt: expect.any(String) },
  ]);
});

test('a disabled user gets no mail, and their alert waits until they are enabled', async () => {
  const { user, cheap, mails } = await watcher();
  await admin.data(`mutation { userDisable(input: { id: ${user.id} }) { __typename } }`);
  await admin.data(RECORD, { flights: [cheap()] });
  expect(await mails()).toEqual([]);
  await admin.data(`mutation { userEnable(input: { id: ${user.id} }) { __typename } }`);
  await admin.data(RECORD, { flights: [cheap({ totalPrice: 150 })] });
  expect(await mails()).toHaveLength(1);
});

test('an import triggers it too, with the cheapest fare', async () => {
  const { cheap, mails } = await watcher();
  await importFares(app, [cheap(), cheap({ totalPrice: 120 })]);
  expect(await mails()).toMatchObject([{ text: expect.stringContaining('120.00') }]);
});

test('old history, the same price, and other dates, routes or currencies trigger nothing', async () => {
  const { cheap, mails, input, alert } = await watcher();
  await importFares(app, [
    cheap({ recordedAt: ago(DAY / 24) }),
    cheap({ totalPrice: 200 }),
    cheap({ currency: 'EUR' }),
    cheap({ airportArrival: 'SFO' }),
    cheap({ departsAt: `${input.departsOn}T01:00:00Z` }),
  ]);
  await app.sql(`update fare_alerts set created_at = now() - interval '30 days' where 'alert_' || id = $1`, [
    alert.id,
  ]);
  await importFares(app, [cheap({ recordedAt: ago(5 * DAY) }), cheap({ totalPrice: 300 })]);
  expect(await mails()).toEqual([]);
});

test('a fare that a later check no longer found triggers nothing, unless that was another airline', async () => {
  const { cheap, mails, alert, input } = await watcher();
  await app.sql(`update fare_alerts set created_at = now() - interval '1 day' where 'alert_' || id = $1`, [
    alert.id,
  ]);
  await admin.data(RECORD, { flights: [cheap({ totalPrice: 300 })] });
  const afterDeparture = new Date(Date.parse(input.departsOn) + 2 * DAY).toISOString();
  await admin.data(RECORD, {
    flights: [cheap({ recordedAt: ago(DAY / 12) }), cheap({ recordedAt: afterDeparture })],
  });
  expect(await mails()).toEqual([]);
  await admin.data(RECORD, {
    flights: [cheap({ recordedAt: ago(DAY / 12), airline: 'Other', totalPrice: 150 })],
  });
  expect(await mails()).toMatchObject([{ text: expect.stringContaining('150.00') }]);
});

test.each([
  [{}, { roundTrip: false, returnsOn: null }, /for USD\s190.*trip=one-way/s],
  [{ roundTrip: true }, { roundTrip: true, returnsOn: null }, /returning on 2099-01-01, for USD\s170/],
  [{ returnsOn: '2099-01-02' }, { roundTrip: true }, /USD\s180.*trip=round&return=2099-01-02/s],
])('an alert with %j takes only that kind of trip', async (choices, stored, text) => {
  const { cheap, mails, alert } = await watcher(choices);
  expect(alert).toMatchObject(stored);
  const oneWay = cheap({ totalPrice: stored.roundTrip ? 100 : 190 });
  const returns = [
    cheap({ totalPrice: 170, returnsOn: '2099-01-01' }),
    cheap({ totalPrice: 180, returnsOn: '2099-01-02' }),
  ];
  await admin.data(RECORD, { flights: [oneWay, ...returns] });
  expect(await mails()).toMatchObject([{ text: expect.stringMatching(text) }]);
});

test('a departure with no time of day has not left until its date is over', async () => {
  // An airport whose date is not about to change, and began a while ago.
  const [airportDeparture, offset] = new Date().getUTCHours() < 12 ? ['DXB', '+04:00'] : ['HNL', '-10:00'];
  const airportArrival = 'BOS';
  const departsOn = ago(-parseInt(offset) * (DAY / 24)).slice(0, 10);
  const { cheap, mails } = await watcher({ airportDeparture, airportArrival, departsOn });
  const leaving = (time) =>
    cheap({ airportDeparture, airportArrival, departsAt: `${departsOn}T${time}${offset}` });
  await admin.data(RECORD, { flights: [leaving('00:30:00')] });
  expect(await mails()).toEqual([]);
  await admin.data(RECORD, { flights: [leaving('00:00:00')] });
  expect(await mails()).toHaveLength(1);
});

test('nobody else sees or deletes an alert, not even an admin', async () => {
  const { user, alert } = await watcher();
  const node = `{ node(id: "${alert.id}") { id } }`;
  const remove = `mutation { fareAlertDelete(input: { id: "${alert.id}" }) { deletedId } }`;
  expect([await user.data(node), await admin.data(node), await app.guest.data(node)]).toEqual([
    { node: { id: alert.id } },
    { node: null },
    { node: null },
  ]);
  expect((await admin.error(remove)).code).toBe('NOT_FOUND');
  await user.data(remove);
  expect(await user.data('{ fareAlerts { id } }')).toEqual({ fareAlerts: [] });
});

test('needs a confirmed address and sensible input, and keeps to the limit under parallel requests', async () => {
  const { user, input } = await watcher();
  expect((await (await app.signUp()).error(CREATE, { input })).reason).toBe('ALERT_NEEDS_CONFIRMATION');
  const bad = {
    airportDeparture: 'BOS',
    airportArrival: 'BOS',
    departsOn: '2020-01-01',
    returnsOn: '2019-12-31',
    below: 0,
    currency: 'XYZ',
  };
  expect(await user.problems(CREATE, { input: bad })).toEqual([
    'below:OUT_OF_RANGE',
    'airportArrival:SAME_AIRPORT',
    'returnsOn:BEFORE_DEPARTURE',
    'currency:UNKNOWN_CURRENCY',
    'departsOn:IN_THE_PAST',
  ]);
  const answers = await Promise.all(Array.from({ length: 5 }, () => user.send(CREATE, { input })));
  expect(answers.flatMap(({ body }) => body.errors?.[0].extensions.reason ?? [])).toEqual(
    Array(3).fill('TOO_MANY_ALERTS'),
  );
});
