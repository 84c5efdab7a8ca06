import type { BacktestReport } from './backtester.js';
import { MIN_DAYS_WATCHED } from './replay.js';
import type { Band, Score } from './scorecard.js';

const NOTHING_TO_REPLAY =
  `Nothing to replay: no departure date was watched for ${MIN_DAYS_WATCHED} days or more, ` +
  'to within a day of leaving.';

const DEMO_NOTES: Record<BacktestReport['demo'], string[]> = {
  absent: [],
  'left out': ['The synthetic demo fares are left out.'],
  replayed: ['These are the synthetic demo fares, since there are no others. They say nothing of real ones.'],
};

const change = new Intl.NumberFormat('en', {
  style: 'percent',
  minimumFractionDigits: 2,
  signDisplay: 'exceptZero',
});
const share = new Intl.NumberFormat('en', { style: 'percent' });

export function describe(report: BacktestReport): string {
  return [...DEMO_NOTES[report.demo], ...scoreLines(report)].join('\n');
}

function scoreLines(report: Score): string[] {
  const { series, starts, actions, cost } = report;
  if (!cost) return [NOTHING_TO_REPLAY];
  const costLine = (label: string, value: number): string =>
    `  ${label.padEnd(22)}${change.format(value).padStart(8)}`;
  return [
    `Replayed ${series} series, with ${starts} starts: BUY ${actions.BUY}, WAIT ${actions.WAIT}, UNKNOWN ${actions.UNKNOWN}.`,
    '',
    'Cost against buying at once (mean over series; under 0 is a saving):',
    costLine('Following the advice', cost.advice),
    costLine('Waiting while HIGH', cost.waitWhileHigh),
    costLine('Perfect hindsight', cost.hindsight),
    '',
    ...forecastLines(report),
  ];
}

function forecastLines({ forecasts, rangeHeld, chanceOfRise, chanceOfFall }: Score): string[] {
  if (rangeHeld === null)
    return ['There were too few earlier cases for any forecast, so every traveller bought at once.'];
  return [
    `The expected range held ${share.format(rangeHeld)} of ${forecasts} outcomes; it aims at 80%.`,
    ...bandLines('Chance of a rise', chanceOfRise),
    ...bandLines('Chance of a fall', chanceOfFall),
  ];
}

function bandLines(title: string, bands: Band[]): string[] {
  const line = (label: string, ...cells: string[]): string =>
    label.padEnd(18) + cells.map((cell) => cell.padStart(11)).join('');
  const rows = bands.map(({ from, to, forecasts, expected, happened }) => {
    const label = `  ${share.format(from)} to ${share.format(to)}`;
    return line(label, String(forecasts), share.format(expected), share.format(happened));
  });
  return ['', line(title, 'Forecasts', 'Expected', 'Happened'), ...rows];
}
