import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { DEFAULT_KIND } from '../../auth/account-kind.js';
import { viewerOfKind } from '../../auth/viewer.js';
import { Database } from '../../platform/database/database.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Loader } from '../../platform/graphql/loader.js';
import type { FareAlertModel } from './fare-alert.model.js';

const SELECT = sql`
  select id, user_id as "userId", airport_departure as "airportDeparture", airport_arrival as "airportArrival",
    departs_on as "departsOn", round_trip as "roundTrip", returns_on as "returnsOn",
    below, currency, triggered_at as "triggeredAt"
  from fare_alerts`;

@Injectable()
export class AlertsQueries {
  private readonly byId = Loader.byId((ids) =>
    this.database.rows<FareAlertModel>(sql`${SELECT} where id = any(${ids})`),
  );

  constructor(private readonly database: Database) {}

  ofUser(userId: number): Promise<FareAlertModel[]> {
    return this.database.rows(sql`${SELECT} where user_id = ${userId} order by id`);
  }

  /** Null to everyone but its owner, admins included. */
  async ownById(context: GraphqlContext, id: number): Promise<FareAlertModel | null> {
    const alert = await this.byId.load(context, id);
    return alert?.userId === viewerOfKind(context, DEFAULT_KIND)?.account.id ? alert : null;
  }
}
