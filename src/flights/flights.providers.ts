import { Injectable, type OnModuleInit, type Provider } from '@nestjs/common';
import sql from 'sql-template-tag';
import { DemoData } from '../platform/database/demo-data.js';
import { Housekeeping } from '../platform/database/housekeeping.js';
import { NodeRegistry } from '../platform/graphql/nodes/node-registry.js';
import { AdviceQueries } from './advice/advice.queries.js';
import { AdviceResolver } from './advice/advice.resolver.js';
import { AirportZones } from './airports/airport-zones.js';
import { AirportsResolver } from './airports/airports.resolver.js';
import { AlertTrigger } from './alerts/alert-trigger.js';
import { AlertsQueries } from './alerts/alerts.queries.js';
import { AlertsResolver } from './alerts/alerts.resolver.js';
import { AlertsService } from './alerts/alerts.service.js';
import { AlertsExport } from './alerts/alerts-export.js';
import { alertIds } from './alerts/fare-alert.model.js';
import { Backtester } from './backtest/backtester.js';
import { demoFlights } from './demo-flights.js';
import { flightIds } from './flight.model.js';
import { FlightsQueries } from './flights.queries.js';
import { FlightsResolver } from './flights.resolver.js';
import { HistoryQueries } from './history/history.queries.js';
import { HistoryResolver } from './history/history.resolver.js';
import { OffersQueries } from './history/offers.queries.js';
import { FlightImporter } from './import/flight-importer.js';
import { ObservationsService } from './observations/observations.service.js';
import { RecordingResolver } from './recording/recording.resolver.js';
import { RecordingService } from './recording/recording.service.js';
import { RoutesQueries } from './routes/routes.queries.js';
import { RoutesResolver } from './routes/routes.resolver.js';

/** Tells the rest of the application what this feature has. */
@Injectable()
class FlightsSetup implements OnModuleInit {
  constructor(
    private readonly nodes: NodeRegistry,
    private readonly demoData: DemoData,
    private readonly housekeeping: Housekeeping,
    private readonly flights: FlightsQueries,
    private readonly alerts: AlertsQueries,
    private readonly observations: ObservationsService,
  ) {}

  onModuleInit(): void {
    this.nodes.register({
      name: 'Flight',
      ids: flightIds,
      load: (context, id) => this.flights.byId.load(context, id),
    });
    this.nodes.register({
      name: 'FareAlert',
      ids: alertIds,
      load: (context, id) => this.alerts.ownById(context, id),
    });
    this.housekeeping.deleteFrom('fare_alerts', sql`departs_on < current_date - 30`);
    this.demoData.register('flights', async (em) => {
      const fares = demoFlights(Date.now()).map((input) => this.observations.check(input));
      await this.observations.store([fares], em);
    });
  }
}

export const PROVIDERS: Provider[] = [
  FlightsSetup,
  AdviceQueries,
  AdviceResolver,
  AirportZones,
  AirportsResolver,
  AlertsExport,
  AlertsQueries,
  AlertsResolver,
  AlertsService,
  AlertTrigger,
  Backtester,
  FlightImporter,
  FlightsQueries,
  FlightsResolver,
  HistoryQueries,
  HistoryResolver,
  ObservationsService,
  OffersQueries,
  RecordingResolver,
  RecordingService,
  RoutesQueries,
  RoutesResolver,
];
