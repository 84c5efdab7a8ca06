import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError, invalidField } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { MAX_LIST_SIZE } from '../../platform/graphql/paging/list-args.js';
import type { Observation } from '../observations/observation.js';
import { ObservationsService, type Stored } from '../observations/observations.service.js';
import type { FlightInput } from './recording.models.js';

/** Takes a collector's batch, all or none. */
@Injectable()
export class RecordingService {
  constructor(
    private readonly database: Database,
    private readonly observations: ObservationsService,
  ) {}

  async record(flights: FlightInput[]): Promise<Stored> {
    if (flights.length > MAX_LIST_SIZE) throw invalidField('flights', 'TOO_MANY', { max: MAX_LIST_SIZE });
    const problems = new FieldProblems();
    const checked = flights.flatMap((flight, index) => this.check(flight, `flights.${index}`, problems));
    problems.throwIfAny();
    // Batches that overlap would deadlock if each stored the shared rows in its own order.
    const keyed = checked.map((observation) => ({
      observation,
      key: `${observation.recordedAt}${JSON.stringify(observation)}`,
    }));
    const ordered = keyed
      .sort((one, other) => (one.key < other.key ? -1 : 1))
      .map(({ observation }) => observation);
    return this.database.transaction((em) => this.observations.store([ordered], em));
  }

  private check(flight: FlightInput, path: string, problems: FieldProblems): Observation[] {
    try {
      const { recordedAt, departsAt, arrivesAt, returnsOn, currency } = flight;
      const instants = {
        recordedAt: new Date(recordedAt).getTime(),
        departsAt: new Date(departsAt).getTime(),
        arrivesAt: arrivesAt ? new Date(arrivesAt).getTime() : null,
        returnsOn: returnsOn ? Date.parse(returnsOn) : null,
      };
      return [this.observations.check({ ...flight, ...instants, currency: currency ?? 'USD' })];
    } catch (error) {
      if (!(error instanceof AppError) || !error.details.fields) throw error;
      for (const { field, reason, values } of error.details.fields)
        problems.add(`${path}.${field}`, reason, values);
      return [];
    }
  }
}
