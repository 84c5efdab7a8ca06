import { type DynamicModule, Module } from '@nestjs/common';
import type { Entities } from '../platform/database/orm-options.js';
import { NodesModule } from '../platform/graphql/nodes/nodes.module.js';
import { featureMessages } from '../platform/i18n/messages.module.js';
import { MailModule } from '../platform/mail/mail.module.js';
import { FareAlert } from './alerts/fare-alert.entity.js';
import { Flight } from './flight.entity.js';
import { FareSummary } from './summaries/fare-summary.entity.js';

@Module({})
export class FlightsModule {
  static readonly entities: Entities = [Flight, FareSummary, FareAlert];

  /** Nest puts every GraphQL type that has been loaded into the schema, so these are loaded only when chosen. */
  static async register(): Promise<DynamicModule> {
    const { PROVIDERS } = await import('./flights.providers.js');
    const messages = featureMessages(new URL('locales', import.meta.url));
    return { module: FlightsModule, imports: [NodesModule, MailModule, messages], providers: PROVIDERS };
  }
}
