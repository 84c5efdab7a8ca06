import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { DEFAULT_KIND } from '../../auth/account-kind.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import { AirportZones } from '../airports/airport-zones.js';
import { DAY } from '../airports/local-time.js';
import { isStillOnOffer } from '../history/on-offer.js';

// Two days, because some trackers record a date without a time and are imported the day after.
const FRESH_FOR_MS = 2 * DAY;

interface Hit {
  email: string;
  locale: string;
  from: string;
  to: string;
  date: string;
  /** Of the fare that met the alert. */
  returnsOn: string | null;
  currency: string;
  below: number;
  price: number;
  airline: string;
}

/** Mails the owners of the alerts that newly stored observations meet. */
@Injectable()
export class AlertTrigger {
  constructor(
    private readonly database: Database,
    private readonly mail: MailQueue,
    private readonly settings: Settings,
    private readonly zones: AirportZones,
  ) {}

  /** Runs in the transaction that stored the observations, whose ids are all above `afterId`. */
  async fire(em: EntityManager, afterId: number, newestRecordedAt: number): Promise<void> {
    const freshSince = Date.now() - FRESH_FOR_MS;
    if (newestRecordedAt < freshSince) return;
    const watched = sql`
      flights f join fare_alerts a using (airport_departure, airport_arrival, departs_on, currency)
      where f.id > ${afterId} and f.total_price < a.below and a.triggered_at is null
        and f.recorded_at >= greatest(${new Date(freshSince)}, a.created_at - interval '15 minutes')
        and a.round_trip = (f.returns_on is not null) and (a.returns_on is null or a.returns_on = f.returns_on)
        and not exists (select from disabled_accounts d where d.kind = ${DEFAULT_KIND} and d.account_id = a.user_id)`;
    const airports = await this.database.rows<{ code: string }>(
      sql`select distinct airport_departure as code from ${watched} order by 1`,
      em,
    );
    for (const { code } of airports) {
      const zone = await this.zones.of(code, em);
      const hits = await this.claim(
        em,
        sql`${watched} and airport_departure = ${code} and ${canBeBought(zone)}`,
      );
      for (const hit of hits) this.notify(em, hit);
    }
  }

  /** Whoever sets triggered_at sends the mail; another server waits for the row, and then finds it taken. */
  private claim(em: EntityManager, faresWithAlerts: Sql): Promise<Hit[]> {
    return this.database.rows<Hit>(
      sql`
      with cheapest as (
        select distinct on (a.id) a.id, f.total_price as price, f.airline, f.returns_on
        from ${faresWithAlerts} order by a.id, f.total_price
      ), claimed as (
        select id from fare_alerts where id in (select id from cheapest) and triggered_at is null order by id for update
      )
      update fare_alerts a set triggered_at = now() from claimed join cheapest c using (id), users u
      where a.id = c.id and u.id = a.user_id
      returning u.email, a.locale, a.airport_departure as "from", a.airport_arrival as "to", a.departs_on as date,
        a.currency, a.below, c.price, c.airline, c.returns_on as "returnsOn"`,
      em,
    );
  }

  private notify(em: EntityManager, hit: Hit): void {
    const { from, to, date, returnsOn, currency, airline } = hit;
    const money = new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay: 'code' });
    const page = new URLSearchParams({ from, to, date, currency, trip: returnsOn ? 'round' : 'one-way' });
    if (returnsOn) page.set('return', returnsOn);
    const amounts = { price: money.format(hit.price), below: money.format(hit.below) };
    this.mail.enqueue(em, {
      name: returnsOn ? 'roundTripAlert' : 'fareAlert',
      to: hit.email,
      language: hit.locale,
      link: `${this.settings.PUBLIC_URL}/?${page.toString()}`,
      values: { from, to, date, airline, ...amounts, ...(returnsOn && { returnsOn }) },
    });
  }
}

/** The fare `f` is still on offer, and its flight has not left. */
function canBeBought(zone: string): Sql {
  // A departure with no time of day is stored as the start of its date, with no arrival.
  const isSomeTimeToday = sql`
    f.arrives_at is null and f.departs_on = (now() at time zone ${zone})::date
    and f.departs_at <= f.departs_on::timestamp at time zone ${zone}`;
  return sql`(f.departs_at > now() or ${isSomeTimeToday}) and ${isStillOnOffer(zone)}`;
}
