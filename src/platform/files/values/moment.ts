/** What a cell says of a date and time, in milliseconds. The caller knows which zone a missing offset means. */
export interface Moment {
  /** Midnight UTC of the date as written. */
  day?: number;
  /** Since midnight. */
  time?: number;
  /** Ahead of UTC. */
  offset?: number;
  /** An IANA name, where the cell gives a region in place of an offset. */
  zone?: string;
  /** The +1 of a timetable's `00:45+1`. */
  daysLater?: number;
}
