import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { findAirport } from './airports.js';
import { MINUTE, offsetAt } from './local-time.js';

/** Airports' time zones, as PostgreSQL's `at time zone` takes them. */
@Injectable()
export class AirportZones {
  private knownNames?: Set<string>;

  constructor(private readonly database: Database) {}

  /** A server can lack a zone that is new or was renamed. Today's offset then stands in for it. */
  async of(airportCode: string, transaction?: EntityManager): Promise<string> {
    const name = findAirport(airportCode)?.timeZone ?? 'UTC';
    this.knownNames ??= await this.readNames(transaction);
    return this.knownNames.has(name) ? name : todaysOffsetAsZone(name);
  }

  private async readNames(transaction?: EntityManager): Promise<Set<string>> {
    const zones = await this.database.rows<{ name: string }>(
      sql`select name from pg_timezone_names`,
      transaction,
    );
    return new Set(zones.map(({ name }) => name));
  }
}

/** POSIX counts westward, so India is `UTC-5:30`. */
export function todaysOffsetAsZone(timeZone: string): string {
  const offset = offsetAt(timeZone, Date.now());
  const minutes = Math.abs(offset) / MINUTE;
  return `UTC${offset > 0 ? '-' : '+'}${Math.floor(minutes / 60)}:${minutes % 60}`;
}
