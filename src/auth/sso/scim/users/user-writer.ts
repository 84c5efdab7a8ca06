import type { EntityManager } from '@mikro-orm/postgresql';
import { advisoryLock } from '../../../../platform/database/advisory-lock.js';
import type { Account } from '../../../account.entity.js';
import { normalizeEmail } from '../../../emails/email-address.js';
import type { Visit } from '../../../visit.js';
import type { SsoProvider } from '../../providers/provider-options.js';
import { speaksFor } from '../../providers/sso-providers.js';
import type { Changes } from '../requests/changes.js';
import { conflict, noSuchUser } from '../scim-error.js';
import type { ScimServices } from '../scim-services.js';
import { foldUserName, ScimUser } from '../scim-user.entity.js';
import { Activation } from './activation.js';
import { Addresses } from './addresses.js';
import { assertSamePerson, isReturning } from './leavers.js';
import type { LockedUser } from './locked-user.js';
import { setProfile } from './profile.js';
import type { UserQueries, UserRow } from './user-queries.js';

/** Makes and changes a provider's users, each in one transaction. It locks a userName, an address, then a row. */
export class UserWriter {
  private readonly activation: Activation;
  private readonly addresses: Addresses;

  constructor(
    private readonly services: ScimServices,
    private readonly provider: SsoProvider,
    private readonly queries: UserQueries,
  ) {
    this.activation = new Activation(services);
    this.addresses = new Addresses(services, provider);
  }

  create(changes: Changes, visit: Visit): Promise<UserRow> {
    const { database, accounts } = this.services;
    const email = normalizeEmail(changes.email ?? changes.userName!);
    this.addresses.assertUsable(email);
    return database.transaction(async (em) => {
      await this.claimUserName(em, changes.userName!);
      const holder = await accounts.lockAddress(em, email);
      const isTheirs = holder && (await this.belongsTo(em, holder, changes));
      if (holder && !isTheirs) await this.addresses.release(em, holder, visit);
      const account = isTheirs ? holder : await this.insert(em, email, changes, visit);
      const user = { em, account, record: await this.recordOf(em, account), visit };
      return this.apply(user, { ...changes, active: changes.active ?? true });
    });
  }

  update(id: number, changes: Changes, visit: Visit): Promise<UserRow> {
    const { database, accounts } = this.services;
    return database.transaction(async (em) => {
      if (changes.userName) await this.claimUserName(em, changes.userName, id);
      const candidate = changes.email ?? changes.userName;
      const holder = candidate ? await accounts.lockAddress(em, normalizeEmail(candidate)) : null;
      const user = await this.lock(em, id, visit);
      if (await accounts.isDisabled(em, user.account)) assertSamePerson(user.record, changes);
      await this.addresses.follow(user, changes, holder);
      return this.apply(user, changes);
    });
  }

  shutOut(id: number, state: 'inactive' | 'deleted', visit: Visit): Promise<void> {
    return this.services.database.transaction(async (em) => {
      await this.activation.setState(await this.lock(em, id, visit), state);
    });
  }

  private async apply(user: LockedUser, changes: Changes): Promise<UserRow> {
    const { accounts, directory } = this.services;
    const { em, account, record, visit } = user;
    setProfile(user, changes, directory);
    if (changes.active !== undefined)
      await this.activation.setState(user, changes.active ? 'active' : 'inactive');
    // Anyone may have registered an address that is not confirmed.
    if (record.state === 'active' && !account.confirmedAt)
      await directory.takeOver(em, account, { provider: this.provider, visit });
    await accounts.flush(em);
    return (await this.queries.find(account.id, em))!;
  }

  /** No index could keep names unique, since an account without a record has its address for a name. */
  private async claimUserName(em: EntityManager, userName: string, ownId?: number): Promise<void> {
    await this.services.database.rows(advisoryLock(`scim ${this.provider.id} ${foldUserName(userName)}`), em);
    const ids = await this.queries.idsNamed(userName, em);
    if (ids.some((id) => id === ownId)) return;
    if (ids.length > 0) throw conflict('Another user has this userName.');
  }

  /** An account that was there before SCIM is adopted: a search by another userName could not have found it. */
  private async belongsTo(em: EntityManager, holder: Account, changes: Changes): Promise<boolean> {
    const record = await em.findOne(ScimUser, this.keyOf(holder));
    return !record || isReturning(record, holder, changes);
  }

  private insert(
    em: EntityManager,
    email: string,
    { firstName, lastName }: Changes,
    visit: Visit,
  ): Promise<Account> {
    const person = {
      email,
      firstName: firstName ?? undefined,
      lastName: lastName ?? undefined,
      isVouched: true,
    };
    return this.services.directory.create(em, person, { provider: this.provider, visit });
  }

  /** The account may have moved or gone while this waited. */
  private async lock(em: EntityManager, id: number, visit: Visit): Promise<LockedUser> {
    const account = await this.services.accounts.lockIfPresent(em, id);
    if (!account || !speaksFor(this.provider, account.email)) throw noSuchUser();
    const record = await this.recordOf(em, account);
    if (record.state === 'deleted') throw noSuchUser();
    return { em, account, record, visit };
  }

  /** A new one says what the provider has been shown so far. */
  private async recordOf(em: EntityManager, account: Account): Promise<ScimUser> {
    const { email } = account;
    const key = this.keyOf(account);
    const record = await em.findOne(ScimUser, key);
    return (
      record ??
      em.create(ScimUser, {
        ...key,
        userName: email,
        foldedUserName: foldUserName(email),
        email,
        state: 'active',
      })
    );
  }

  private keyOf(account: Account): Pick<ScimUser, 'kind' | 'accountId' | 'provider'> {
    return { ...this.services.kind.ownerOf(account), provider: this.provider.id };
  }
}
