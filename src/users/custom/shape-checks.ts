import { Injectable, type OnModuleInit } from '@nestjs/common';
import sql from 'sql-template-tag';
import { ConfirmationService } from '../../auth/confirmation/confirmation.service.js';
import { Database } from '../../platform/database/database.js';
import { User } from '../user.entity.js';
import { refuse } from './declaration-checks.js';
import { UserShape } from './user-shape.js';

/** Stops the start for added columns that do not fit the database or the settings. */
@Injectable()
export class ShapeChecks implements OnModuleInit {
  constructor(
    private readonly shape: UserShape,
    private readonly database: Database,
    private readonly confirmation: ConfirmationService,
  ) {}

  async onModuleInit(): Promise<void> {
    const discovered = this.database.orm.getMetadata(User).class;
    if (discovered !== this.shape.entity)
      refuse(discovered.name, `it extends User in the table users, so give it as \`user.entity\``);
    if (this.shape.entity === User) return;
    this.checkUniqueFields();
    await this.checkTable();
  }

  private async checkTable(): Promise<void> {
    const stored = await this.database.rows<{ name: string }>(sql`
      select attname as name from pg_attribute where attrelid = 'users'::regclass and not attisdropped`);
    const names = stored.map(({ name }) => name);
    for (const { name, fieldNames, persist, columnTypes } of this.database.orm.getMetadata(User).props) {
      if (persist === false || !columnTypes?.length) continue;
      const missing = fieldNames.find((fieldName) => !names.includes(fieldName));
      if (!missing) continue;
      this.refuse(
        name,
        `the table users has no column ${missing}. Write a migration with \`mikro-orm migration:create\`, and list it in \`migrations\``,
      );
    }
  }

  // If such a value were taken from the moment of a registration, it would tell that the address was new.
  private checkUniqueFields(): void {
    if (!this.confirmation.hidesTakenAddresses) return;
    for (const { name, column } of this.shape.fieldsAtRegistration) {
      if (!column.isUnique || column.property.nullable) continue;
      this.refuse(
        name,
        'under AUTH_STRICT a unique value is stored only once the address is confirmed, so its column must be nullable',
      );
    }
  }

  private refuse(property: string, problem: string): never {
    refuse(`${this.shape.entity.name}.${property}`, problem);
  }
}
