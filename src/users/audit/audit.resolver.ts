import { Query } from '@nestjs/graphql';
import { Roles } from '../../auth/access/access-rules.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { Role } from '../user.entity.js';
import { AuditEventConnection, AuditEventsArgs } from './audit.models.js';
import { AuditQueries } from './audit.queries.js';

@BuiltInResolver()
export class AuditResolver {
  constructor(private readonly queries: AuditQueries) {}

  @Roles(Role.ADMIN)
  @Query(() => AuditEventConnection, {
    description: 'For admins: sign-ins, failures, locks, and changes of credentials and roles, newest first.',
  })
  auditEvents(@Input() args: AuditEventsArgs): Promise<AuditEventConnection> {
    return this.queries.connection(args);
  }
}
