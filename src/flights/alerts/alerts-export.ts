import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { DataRequest, ExportsData } from '../../auth/data-export/exports-data.js';
import { Database } from '../../platform/database/database.js';
import { alertIds } from './fare-alert.model.js';

@Injectable()
export class AlertsExport {
  constructor(private readonly database: Database) {}

  @ExportsData('fareAlerts')
  alerts({ account }: DataRequest): Promise<object[]> {
    return this.database.rows(sql`
      select ${alertIds.prefix}::text || a.id as id, airport_departure as "airportDeparture",
        airport_arrival as "airportArrival", departs_on as "departsOn", round_trip as "roundTrip",
        returns_on as "returnsOn", below, currency, locale, created_at as "createdAt", triggered_at as "triggeredAt"
      from fare_alerts a where user_id = ${account.id} order by a.id`);
  }
}
