import { Injectable, type OnModuleInit } from '@nestjs/common';
import { extendSchema, type GraphQLFieldMap, type GraphQLSchema, isObjectType, parse } from 'graphql';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { refineComputed } from '../../platform/graphql/plain-rows.js';
import { SchemaSteps } from '../../platform/graphql/schema/schema-steps.js';
import { Log } from '../../platform/telemetry/log.js';
import { Role } from '../user.entity.js';
import { UserShape } from './user-shape.js';

/** Puts the application's roles into the schema, and reports stored roles that it does not list. */
@Injectable()
export class UserRoles implements OnModuleInit {
  private readonly reported = new Set<string>();

  constructor(
    private readonly shape: UserShape,
    private readonly database: Database,
    private readonly log: Log,
    steps: SchemaSteps,
  ) {
    steps.add((schema) => this.withRoles(schema));
  }

  async onModuleInit(): Promise<void> {
    const stored = await this.database.rows<{ role: string }>(
      sql`select distinct role from users where role not in ('USER', 'ADMIN')`,
    );
    for (const { role } of stored) this.listed(role);
  }

  // The enum is one object for the whole process, and an application's own operations may name it too.
  private withRoles(schema: GraphQLSchema): GraphQLSchema {
    const user = schema.getType('User');
    // An application's schema may lack Airside's User, or have a User of its own.
    if (!isObjectType(user)) return schema;
    const fields: GraphQLFieldMap<unknown, unknown> = user.getFields();
    if (!fields.role?.extensions.compute) return schema;
    refineComputed(fields.role, (role: string | null) => role && this.listed(role));
    const added = this.shape.roles.filter((role) => !(role in Role));
    if (added.length === 0) return schema;
    return extendSchema(schema, parse(`extend enum Role { ${added.join(' ')} }`));
  }

  /** Null for a role that the enum lacks, as after a rollback to a release that did not have it yet. */
  private listed(role: string): string | null {
    if (this.shape.roles.includes(role)) return role;
    if (!this.reported.has(role)) {
      this.reported.add(role);
      this.log.warn(
        `Some users have the role ${JSON.stringify(role)}, which is not in \`user.roles\`, so their \`role\` reads as null. ` +
          'List it again, or give them another.',
      );
    }
    return null;
  }
}
