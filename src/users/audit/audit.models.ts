import { ArgsType, Field, Int, ObjectType, registerEnumType } from '@nestjs/graphql';
import { AuditAction } from '../../auth/audit/audit-event.entity.js';
import { IdField, IdFormat } from '../../platform/graphql/nodes/id-format.js';
import { ConnectionOf, ForwardPageArgs } from '../../platform/graphql/paging/connection.js';
import { DateTimeScalar } from '../../platform/graphql/scalars.js';

registerEnumType(AuditAction, { name: 'AuditAction' });

@ObjectType('AuditEvent')
export class AuditEventModel {
  @IdField(new IdFormat('audit_')) id!: number;
  @Field(() => DateTimeScalar) at!: string;
  @Field(() => AuditAction) action!: AuditAction;
  @Field({ description: 'The kind of account, such as `user`.' }) kind!: string;
  @Field(() => Int, { nullable: true, description: 'Null for a sign-in with an unknown email.' })
  accountId?: number;
  @Field(() => Int, { nullable: true, description: 'Who was signed in, if anyone.' }) actorId?: number;
  @Field({ nullable: true, description: '`user`, unless the actor is an admin of another kind.' })
  actorKind?: string;
  @Field({ nullable: true, description: 'The API key that the actor used, if any.' }) apiKeyName?: string;
  @Field({ nullable: true, description: 'The id of the provider that did it through SCIM, if any.' })
  scimProvider?: string;
  @Field({ nullable: true }) ip?: string;
  @Field({ nullable: true }) userAgent?: string;
  @Field({ nullable: true, description: 'The role or address concerned, or why a sign-in failed.' })
  detail?: string;
}

@ObjectType()
export class AuditEventConnection extends ConnectionOf('AuditEvent', AuditEventModel) {}

@ArgsType()
export class AuditEventsArgs extends ForwardPageArgs {
  @Field(() => Int, { nullable: true }) accountId?: number | null;
  @Field(() => String, { nullable: true }) kind?: string | null;
  @Field(() => AuditAction, { nullable: true }) action?: AuditAction | null;
  @Field(() => DateTimeScalar, { nullable: true, description: 'The earliest `at`, included.' })
  from?: Date | null;
  @Field(() => DateTimeScalar, { nullable: true, description: 'The latest `at`, included.' })
  to?: Date | null;
}
