import { Module, type OnModuleInit } from '@nestjs/common';
import { DemoData } from '../demo/demo-data.js';
import { NodeRegistry } from '../nodes/node-registry.js';
import { NodesModule } from '../nodes/nodes.module.js';
import { demoFlights } from './demo-flights.js';
import { flightIds } from './flight.model.js';
import { FlightsQueries } from './flights.queries.js';
import { FlightsResolver } from './flights.resolver.js';
import { FlightImporter } from './import/flight-importer.js';
import { ObservationsService } from './observations/observations.service.js';

@Module({
  imports: [NodesModule],
  providers: [FlightsQueries, FlightsResolver, ObservationsService, FlightImporter],
})
export class FlightsModule implements OnModuleInit {
  constructor(
    private readonly nodes: NodeRegistry,
    private readonly demoData: DemoData,
    private readonly flights: FlightsQueries,
    private readonly observations: ObservationsService,
  ) {}

  onModuleInit(): void {
    this.nodes.register({
      name: 'Flight',
      ids: flightIds,
      load: (context, id) => this.flights.byId.load(context, id),
    });
    this.demoData.register('flights', async (em) => {
      const fares = demoFlights(Date.now()).map((input) => this.observations.check(input));
      await this.observations.store([fares], em);
    });
  }
}
