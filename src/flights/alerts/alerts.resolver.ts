import { Mutation, Query } from '@nestjs/graphql';
import { SignedIn } from '../../auth/access/access-rules.js';
import { CurrentUser } from '../../auth/access/current-user.decorator.js';
import { CurrentVisit, type Visit } from '../../auth/visit.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { DeleteInput, DeletePayload } from '../../platform/graphql/deletion.js';
import { User } from '../../users/user.entity.js';
import { AlertsQueries } from './alerts.queries.js';
import { AlertsService } from './alerts.service.js';
import { alertIds, FareAlertCreateInput, FareAlertModel, FareAlertPayload } from './fare-alert.model.js';

@SignedIn()
@BuiltInResolver()
export class AlertsResolver {
  constructor(
    private readonly queries: AlertsQueries,
    private readonly service: AlertsService,
  ) {}

  @Query(() => [FareAlertModel], { description: 'The caller’s alerts, oldest first.' })
  fareAlerts(@CurrentUser() user: User): Promise<FareAlertModel[]> {
    return this.queries.ofUser(user.id);
  }

  @Mutation(() => FareAlertPayload, {
    nullable: true,
    description: 'Asks for one mail when a fare drops under an amount. Needs a confirmed email address.',
  })
  async fareAlertCreate(
    @CurrentUser() user: User,
    @Input('input') input: FareAlertCreateInput,
    @CurrentVisit() visit: Visit,
  ): Promise<FareAlertPayload> {
    return { fareAlert: await this.service.create(user, input, visit) };
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Deletes one of the caller’s alerts.' })
  async fareAlertDelete(
    @CurrentUser() user: User,
    @Input('input') input: DeleteInput,
  ): Promise<DeletePayload> {
    const id = alertIds.parse(input.id);
    await this.service.delete(user, id);
    return { deletedId: alertIds.format(id) };
  }
}
