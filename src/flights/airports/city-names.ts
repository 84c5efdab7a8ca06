// What the airport data does not say about cities. It lists closed and private airfields beside busy airports.

/**
 * Each is the one main airport of its city, and no city of that name elsewhere comes near it. Manchester, Birmingham,
 * Valencia and Kochi are left out because of their namesakes, and London because of its other airports.
 */
export const MAIN_AIRPORTS = new Set(
  `
  ALA AMM ANC ATH ATL AUH AUS BCN BDL BER BGW BOM BOS BRU BUF CAI CGO CLE CLT CMB CMN CPH CVG DAY DEN DOH DSS DTW DUB
  DUR DUS DXB FAI FAT FLL FRA GEG GLA GRR GUM GYD HAM HAV HEL HNL HRB HYD JAX JNB KUL LAS LAX LIM MAD MCI MCO MDE MEX
  MIA MKE MSP MSQ MSY MUC MVD MYR NAP NAS NBO NGO OAK OPO OSL OTP PBI PHL PHX PIT PMI PRG PSP RSW SAN SAT SDF SEA SGN
  SIN SMF STL SYD TAS TPA TUL TUS VCE WDH WUH XIY YEG YOW YUL YVR
`
    .trim()
    .split(/\s+/),
);

/** Names that the data lacks or gives to another place, and IATA's codes for whole cities. */
export const OTHER_NAMES: Record<string, string[]> = {
  'LHR LGW STN LTN LCY SEN': ['LON', 'Londres', 'Londra', 'Londen'],
  'JFK EWR LGA': ['NYC', 'New York', 'Nueva York'],
  'CDG ORY BVA': ['PAR', 'Parigi'],
  'MXP LIN BGY': ['MIL', 'Milano', 'Mailand'],
  'FCO CIA': ['ROM', 'Roma'],
  'IAD DCA BWI': ['WAS', 'Washington DC', 'Washington D.C.'],
  'SVO DME VKO': ['MOW', 'Moskva'],
  'ARN BMA NYO': ['STO'],
  'PEK PKX': ['BJS', 'Peking'],
  'EZE AEP': ['BUE'],
  'ORD MDW': ['CHI'],
  'CGK HLP': ['JKT'],
  'KIX ITM': ['OSA'],
  'KEF RKV': ['REK'],
  'GIG SDU': ['RIO'],
  'GRU CGH VCP': ['SAO'],
  'ICN GMP': ['SEL'],
  'HND NRT': ['TYO', 'Tokio'],
  'YUL YHU': ['YMQ'],
  'YYZ YTZ': ['YTO'],
  'OTP BBU': ['BUH'],
  'TFS TFN': ['TCI', 'Tenerife', 'Teneriffa'],
  'LED PIE': ['Saint Petersburg', 'St Petersburg'],
  'KBP IEV': ['Kiev'],
  'GOI GOX': ['Goa'],
  'PTY ECP': ['Panama'],
  'SCL SCQ STI SCU': ['Santiago'],
  ATH: ['Athen', 'Atenas', 'Atene'],
  BAH: ['Bahrain', 'Manama'],
  BDQ: ['Baroda'],
  BGY: ['Bergamo'],
  BLR: ['Bangalore', 'Banglore'],
  BOM: ['Bombay'],
  BRU: ['Bruxelles', 'Brussel', 'Bruselas'],
  BSL: ['Basel'],
  CCJ: ['Calicut'],
  CCU: ['Calcutta'],
  CGN: ['Cologne'],
  COK: ['Cochin'],
  CPH: ['Kopenhagen'],
  DEL: ['New Delhi'],
  DPS: ['Bali'],
  EWR: ['Newark'],
  FLR: ['Firenze'],
  FRA: ['Frankfurt'],
  GVA: ['Genève', 'Genf'],
  HER: ['Heraklion'],
  IXE: ['Mangalore'],
  JTR: ['Santorini'],
  KWI: ['Kuwait'],
  LIS: ['Lisboa', 'Lissabon', 'Lisbonne'],
  LPA: ['Gran Canaria', 'Las Palmas'],
  MAA: ['Madras'],
  MLA: ['Malta'],
  MRU: ['Mauritius'],
  MUC: ['München', 'Muenchen'],
  NAP: ['Napoli', 'Neapel'],
  NUE: ['Nürnberg'],
  OPO: ['Oporto'],
  PMI: ['Palma de Mallorca', 'Mallorca', 'Majorca'],
  PNQ: ['Poona'],
  PRG: ['Praha', 'Prag'],
  RAK: ['Marrakech'],
  SCL: ['Santiago de Chile'],
  SGN: ['Saigon', 'Ho Chi Minh'],
  SVQ: ['Seville'],
  TRN: ['Torino'],
  TRV: ['Trivandrum'],
  VCE: ['Venezia', 'Venedig'],
  VIE: ['Wien'],
  VTZ: ['Vizag'],
  WAW: ['Warszawa', 'Warschau'],
  ZRH: ['Zuerich'],
};
