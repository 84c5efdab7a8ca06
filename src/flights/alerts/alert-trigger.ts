import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import { DAY } from '../airports/local-time.js';

// Two days, because some trackers record a date without a time and are imported the day after.
const FRESH_FOR_MS = 2 * DAY;

interface Hit {
  email: string;
  locale: string;
  from: string;
  to: string;
  date: string;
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
  ) {}

  /** Runs in the transaction that stored the observations, whose ids are all above `afterId`. */
  async fire(em: EntityManager, afterId: number, newestRecordedAt: number): Promise<void> {
    const freshSince = Date.now() - FRESH_FOR_MS;
    if (newestRecordedAt < freshSince) return;
    // Whoever sets triggered_at sends the mail; another server waits for the row, and then finds it taken.
    const hits = await this.database.rows<Hit>(
      sql`
      with cheapest as (
        select distinct on (a.id) a.id, f.total_price as price, f.airline
        from flights f join fare_alerts a using (airport_departure, airport_arrival, departs_on, currency)
        where f.id > ${afterId} and f.total_price < a.below and a.triggered_at is null and f.departs_at > now()
          and f.recorded_at >= greatest(${new Date(freshSince)}, a.created_at - interval '15 minutes')
        order by a.id, f.total_price
      ), claimed as (
        select id from fare_alerts where id in (select id from cheapest) and triggered_at is null order by id for update
      )
      update fare_alerts a set triggered_at = now() from claimed join cheapest c using (id), users u
      where a.id = c.id and u.id = a.user_id
      returning u.email, a.locale, a.airport_departure as "from", a.airport_arrival as "to", a.departs_on as date,
        a.currency, a.below, c.price, c.airline`,
      em,
    );
    for (const hit of hits) this.notify(em, hit);
  }

  private notify(
    em: EntityManager,
    { email, locale, currency, below, price, airline, ...search }: Hit,
  ): void {
    const money = new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay: 'code' });
    this.mail.enqueue(em, {
      name: 'fareAlert',
      to: email,
      language: locale,
      link: `${this.settings.PUBLIC_URL}/?${new URLSearchParams({ ...search, currency }).toString()}`,
      values: { ...search, airline, price: money.format(price), below: money.format(below) },
    });
  }
}
