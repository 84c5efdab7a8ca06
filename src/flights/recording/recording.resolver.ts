import { Mutation } from '@nestjs/graphql';
import { Roles } from '../../auth/access/access-rules.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { Role } from '../../users/user.entity.js';
import { FlightsRecordInput, FlightsRecordPayload } from './recording.models.js';
import { RecordingService } from './recording.service.js';

@BuiltInResolver()
export class RecordingResolver {
  constructor(private readonly recording: RecordingService) {}

  @Roles(Role.ADMIN)
  @Mutation(() => FlightsRecordPayload, {
    nullable: true,
    description:
      'For admins: stores a collector’s observations, all or none. Sending a batch again adds nothing.',
  })
  flightsRecord(@Input('input') input: FlightsRecordInput): Promise<FlightsRecordPayload> {
    return this.recording.record(input.flights);
  }
}
