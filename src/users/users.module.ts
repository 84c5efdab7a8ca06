import { Module, type OnModuleInit } from '@nestjs/common';
import type { Entities } from '../platform/database/orm-options.js';
import { IdFormat } from '../platform/graphql/nodes/id-format.js';
import { NodeRegistry } from '../platform/graphql/nodes/node-registry.js';
import { NodesModule } from '../platform/graphql/nodes/nodes.module.js';
import { featureMessages } from '../platform/i18n/messages.module.js';
import { AuditQueries } from './audit/audit.queries.js';
import { AuditResolver } from './audit/audit.resolver.js';
import { ContestedUserId } from './devise/contested-user-id.entity.js';
import { User } from './user.entity.js';
import { UserLoader } from './user-loader.js';
import { UsersQueries } from './users.queries.js';
import { UsersResolver } from './users.resolver.js';

/** Reading users. Changing them is `UserAccountsModule`'s job. */
@Module({
  imports: [NodesModule, featureMessages(new URL('locales', import.meta.url))],
  providers: [UsersQueries, UserLoader, UsersResolver, AuditQueries, AuditResolver],
  exports: [UsersQueries, UserLoader],
})
export class UsersModule implements OnModuleInit {
  static readonly entities: Entities = [User, ContestedUserId];

  constructor(
    private readonly nodes: NodeRegistry,
    private readonly queries: UsersQueries,
  ) {}

  onModuleInit(): void {
    this.nodes.register({
      name: 'User',
      ids: new IdFormat(''),
      load: (context, id) => this.queries.byId.load(context, id),
    });
  }
}
