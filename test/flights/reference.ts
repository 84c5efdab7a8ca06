// The contract's definitions in plain JavaScript and whole cents, sharing nothing with the SQL.

const DAY = 86_400_000;
const bostonFormat = new Intl.DateTimeFormat('sv', { timeZone: 'America/New_York' });
const bostonDates = new Map();

function bostonDate(instant) {
  if (!bostonDates.has(instant)) bostonDates.set(instant, bostonFormat.format(new Date(instant)));
  return bostonDates.get(instant);
}

const cents = ({ totalPrice }) => Math.round(totalPrice * 100);
const observedDay = ({ recordedAt }) => recordedAt.slice(0, 10);
const departureDate = ({ departsAt }) => bostonDate(departsAt);

/** `[key, items]`, by key. */
function groups(items, keyOf) {
  return [...new Set(items.map(keyOf))]
    .sort()
    .map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}

function quantile(values, fraction) {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * fraction;
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return (below + (above - below) * (position % 1)) / 100;
}

function lowest(observations) {
  const low = Math.min(...observations.map(cents));
  const times = observations
    .filter((observation) => cents(observation) === low)
    .map(({ recordedAt }) => recordedAt);
  return { low, asOf: times.sort().at(-1) };
}

/** The one-way fares if there are any. */
function oneKind(observations) {
  const oneWay = observations.filter(({ returnsOn }) => !returnsOn);
  return oneWay.length > 0 ? oneWay : observations;
}

function matching(observations, search) {
  const { departsOn, departsAt, startDate, endDate, airline, maxStops, roundTrip, returnsOn } = search;
  return observations.filter(
    (observation) =>
      (!departsOn || departureDate(observation) === departsOn) &&
      (!departsAt || observation.departsAt === departsAt) &&
      (!startDate || observedDay(observation) >= startDate.slice(0, 10)) &&
      (!endDate || observedDay(observation) <= endDate.slice(0, 10)) &&
      (!airline || observation.airline.toLowerCase() === airline) &&
      (maxStops === undefined || (observation.stops !== null && observation.stops <= maxStops)) &&
      (roundTrip === undefined || roundTrip === Boolean(observation.returnsOn)) &&
      (!returnsOn || observation.returnsOn === returnsOn),
  );
}

function onOffer(observations, { endDate }) {
  const checks = matching(observations, { endDate }).filter(
    (observation) => bostonDate(observation.recordedAt) <= departureDate(observation),
  );
  const removes = (check, fare) =>
    check.airline.toLowerCase() === fare.airline.toLowerCase() &&
    check.returnsOn === fare.returnsOn &&
    departureDate(check) === departureDate(fare) &&
    Date.parse(check.recordedAt) - Date.parse(fare.recordedAt) > DAY / 24;
  return checks.filter((fare) => !checks.some((check) => removes(check, fare)));
}

const lowestOfNewestDay = (observations) => lowest(groups(observations, observedDay).at(-1)[1]);

export function history(observations, search, interval) {
  const size = { HOUR: DAY / 24, DAY, WEEK: 7 * DAY }[interval];
  const monday = Date.parse('2024-01-01');
  const bucket = ({ recordedAt }) =>
    new Date(monday + Math.floor((Date.parse(recordedAt) - monday) / size) * size).toISOString();
  return groups(oneKind(matching(observations, search)), bucket).map(([at, group]) => {
    const [low, median, high] = [0, 0.5, 1].map((fraction) => quantile(group.map(cents), fraction));
    return { at, low, median, high, count: group.length };
  });
}

export function insight(observations, search) {
  const { startDate } = search;
  const fares = oneKind(matching(observations, search));
  const offers = onOffer(observations, search).filter((offer) => fares.includes(offer));
  if (offers.length === 0) return null;
  const offer = lowestOfNewestDay(offers);
  const allDays = groups(fares, observedDay);
  const isInWindow = ([day]) => startDate || Date.parse(allDays.at(-1)[0]) - Date.parse(day) < 42 * DAY;
  const days = allDays.filter(isInWindow).map(([, group]) => lowest(group));
  const lows = days.map(({ low }) => low);
  const [minimum, firstQuartile, median, thirdQuartile, maximum] = [0, 0.25, 0.5, 0.75, 1].map((fraction) =>
    quantile(lows, fraction),
  );
  const current = offer.low / 100;
  const level =
    days.length < 7
      ? 'UNKNOWN'
      : current < firstQuartile
        ? 'LOW'
        : current > thirdQuartile
          ? 'HIGH'
          : 'TYPICAL';
  const change = (offer.low - lows[0]) / 100;
  return {
    current,
    asOf: offer.asOf,
    change,
    level,
    days: days.length,
    minimum,
    firstQuartile,
    median,
    thirdQuartile,
    maximum,
  };
}

export function calendar(observations, search, from, to) {
  const offers = matching(onOffer(observations, search), search).filter(
    (offer) => departureDate(offer) >= from && departureDate(offer) <= to,
  );
  return groups(oneKind(offers), departureDate).map(([departsOn, group]) => {
    const { low, asOf } = lowestOfNewestDay(group);
    return { departsOn, low: low / 100, asOf };
  });
}
