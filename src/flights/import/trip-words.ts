import { type Cell, columnKey } from '../../platform/files/row.js';

export type Trip = 'one way' | 'round trip' | 'multi-city';
export type Direction = 'out' | 'back';

const TRIPS = byWord<Trip>({
  'one way':
    'oneway onewaytrip onewayflight 1way ow single einfach nurhinflug allersimple soloida soida somenteida ' +
    'soloandata enkel enkelereis',
  'round trip':
    'roundtrip round rt return returntrip returnflight twoway 2way hinundzuruck hinundruckflug allerretour ' +
    'idayvuelta idavuelta idaevolta idavolta andataeritorno andataritorno retour',
  'multi-city': 'multicity multi multistop multileg openjaw',
});

const DIRECTIONS = byWord<Direction>({
  out: 'out outbound outward outgoing onward going there depart departure departing hin hinflug aller ida andata heen',
  back:
    'back in inbound inward incoming home homeward return returning ret ruck ruckflug zuruck retour vuelta volta ' +
    'regreso ritorno terug',
});

/** What `one way`, `Round-trip` or `RT` says of a fare. */
export function tripNamed(cell: Cell): Trip | undefined {
  return TRIPS.get(columnKey(String(cell)));
}

/** Which leg of a journey `OUT` or `inbound` is. */
export function directionNamed(cell: Cell): Direction | undefined {
  return DIRECTIONS.get(columnKey(String(cell)));
}

function byWord<Meaning extends string>(words: Record<Meaning, string>): Map<string, Meaning> {
  const meanings = Object.keys(words) as Meaning[];
  return new Map(meanings.flatMap((meaning) => words[meaning].split(' ').map((word) => [word, meaning])));
}
