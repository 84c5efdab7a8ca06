// The contract's definitions in plain JavaScript and whole cents, sharing nothing with the SQL.

const DAY = 86_400_000;
const bostonDate = new Intl.DateTimeFormat('sv', { timeZone: 'America/New_York' });

const cents = ({ totalPrice }) => Math.round(totalPrice * 100);
const observedDay = ({ recordedAt }) => recordedAt.slice(0, 10);
const departureDate = ({ departsAt }) => bostonDate.format(new Date(departsAt));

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

export function matching(observations, { departsOn, startDate, endDate, airline, maxStops }) {
  return observations.filter(
    (observation) =>
      (!departsOn || departureDate(observation) === departsOn) &&
      (!startDate || observedDay(observation) >= startDate.slice(0, 10)) &&
      (!endDate || observedDay(observation) <= endDate.slice(0, 10)) &&
      (!airline || observation.airline.toLowerCase() === airline) &&
      (maxStops === undefined || (observation.stops !== null && observation.stops <= maxStops)),
  );
}

export function history(observations, interval) {
  const size = { HOUR: DAY / 24, DAY, WEEK: 7 * DAY }[interval];
  const monday = Date.parse('2024-01-01');
  const bucket = ({ recordedAt }) =>
    new Date(monday + Math.floor((Date.parse(recordedAt) - monday) / size) * size).toISOString();
  return groups(observations, bucket).map(([at, group]) => {
    const [low, median, high] = [0, 0.5, 1].map((fraction) => quantile(group.map(cents), fraction));
    return { at, low, median, high, count: group.length };
  });
}

export function insight(observations, { startDate }) {
  const allDays = groups(observations, observedDay);
  if (allDays.length === 0) return null;
  const isInWindow = ([day]) => startDate || Date.parse(allDays.at(-1)[0]) - Date.parse(day) < 42 * DAY;
  const days = allDays.filter(isInWindow).map(([, group]) => lowest(group));
  const lows = days.map(({ low }) => low);
  const [minimum, firstQuartile, median, thirdQuartile, maximum] = [0, 0.25, 0.5, 0.75, 1].map((fraction) =>
    quantile(lows, fraction),
  );
  const current = lows.at(-1) / 100;
  const level =
    days.length < 7
      ? 'UNKNOWN'
      : current < firstQuartile
        ? 'LOW'
        : current > thirdQuartile
          ? 'HIGH'
          : 'TYPICAL';
  const change = (lows.at(-1) - lows[0]) / 100;
  return {
    current,
    asOf: days.at(-1).asOf,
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

export function calendar(observations, from, to) {
  return groups(observations, departureDate)
    .filter(([date]) => date >= from && date <= to)
    .map(([departsOn, group]) => {
      const { low, asOf } = lowest(groups(group, observedDay).at(-1)[1]);
      return { departsOn, low: low / 100, asOf };
    });
}
