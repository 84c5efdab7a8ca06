import { type Cell, columnKey } from '../../platform/files/row.js';
import { booleanNamed, isMissing } from '../../platform/files/values/text.js';

export type Trip = 'one way' | 'round trip' | 'multi-city';
export type Direction = 'out' | 'back';

const TRIPS = byWord<Trip>({
  'one way':
    '1way ow single einfach nurhinflug allersimple soloida soida somenteida soloandata enkel enkelereis',
  'round trip':
    'round rt return returntrip returnflight twoway 2way hinundzuruck hinundruckflug allerretour ' +
    'idayvuelta idavuelta idaevolta idavolta andataeritorno andataritorno retour',
  'multi-city': 'multicity multi openjaw',
});

const DIRECTIONS = byWord<Direction>({
  out: 'out outbound outward outgoing onward going there depart departure departing hin hinflug aller ida andata heen',
  back:
    'back in inbound inward incoming home homeward return returning ret ruck ruckflug zuruck retour vuelta volta ' +
    'regreso ritorno terug',
});

/** Also empty JSON, and the `0000-00-00` of MySQL. */
const NO_RETURN = /^(no[ _]return|not applicable|\{\}|\[\]|0000-00-00)/i;

/** What `One way ticket`, `Round-trip` or `RT` says of a fare. */
export function tripNamed(cell: Cell): Trip | undefined {
  const key = columnKey(String(cell));
  if (key.includes('roundtrip')) return 'round trip';
  return key.includes('oneway') ? 'one way' : TRIPS.get(key);
}

/** Whether a cell about the way back says that there is one, as opposed to `one-way` or `no`. */
export function mentionsReturn(cell: Cell): boolean {
  if (isMissing(cell)) return false;
  const text = String(cell);
  if (/[1-9]\d/.test(text)) return true;
  return !(tripNamed(text) === 'one way' || booleanNamed(text) === false || NO_RETURN.test(text));
}

/** Which leg of a journey `OUT` or `inbound` is. */
export function directionNamed(cell: Cell): Direction | undefined {
  return DIRECTIONS.get(columnKey(String(cell)));
}

function byWord<Meaning extends string>(words: Record<Meaning, string>): Map<string, Meaning> {
  const meanings = Object.keys(words) as Meaning[];
  return new Map(meanings.flatMap((meaning) => words[meaning].split(' ').map((word) => [word, meaning])));
}
