import type { EntityProperty } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database.js';
import { holdsValue } from '../../../platform/database/holds-value.js';
import { Account } from '../../account.entity.js';
import { Mount } from '../../mounting/mount.js';
import type { SsoProvider } from './provider-options.js';
import { ProviderRules } from './provider-rules.js';
import { badProviders } from './read-providers.js';

/** Stops the start for a provider that does not fit its kind of account. */
@Injectable()
export class ProviderChecks {
  constructor(
    private readonly mount: Mount,
    private readonly database: Database,
    { providers }: ProviderRules,
  ) {
    const problems = providers.flatMap((provider) =>
      this.problemsOf(provider).map((problem) => `"${provider.id}": ${problem}`),
    );
    if (problems.length > 0) throw badProviders(problems);
  }

  private problemsOf({ createAccounts, scimToken, role }: SsoProvider): string[] {
    const { name, entity, roles } = this.mount.options;
    const { props } = this.database.orm.getMetadata(entity);
    const problems: string[] = [];
    if (!this.mount.offers('ssoBegin') || !this.mount.offers('ssoComplete'))
      problems.push(`the account "${name}" is mounted without ssoBegin or ssoComplete`);

    const blank = new entity();
    const unfilled = props.find((property) => needsValue(property, blank));
    if (unfilled && (createAccounts || scimToken)) {
      problems.push(
        `it could make no account, since ${entity.name}.${unfilled.name} needs a value. ` +
          'Give that column a default, or set createAccounts to false and leave scimToken out',
      );
    }

    if (role && !Reflect.get(blank, 'role'))
      problems.push(`role needs a \`role\` column with an initial value, which ${entity.name} lacks`);
    const unknown = Object.keys(role?.values ?? {}).find((given) => roles && !roles.includes(given));
    if (unknown) problems.push(`role.values has ${unknown}, but the roles are ${roles!.join(', ')}`);
    return problems;
  }
}

function needsValue(property: EntityProperty, blank: Account): boolean {
  const { name, primary, nullable, defaultRaw, onCreate, generated, formula, persist } = property;
  if (!holdsValue(property) || primary || formula || persist === false || name === 'email') return false;
  return !nullable && !defaultRaw && !onCreate && !generated && Reflect.get(blank, name) == null;
}
