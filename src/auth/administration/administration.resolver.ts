import type { Type } from '@nestjs/common';
import { Args, Context, Mutation, Query } from '@nestjs/graphql';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Selected, Selection } from '../../platform/graphql/selection.js';
import { SessionOnly } from '../access/caller-marks.js';
import type { Account } from '../account.entity.js';
import type { OperationName } from '../mounting/account-options.js';
import { capitalized, type Mount } from '../mounting/mount.js';
import { setViewer } from '../sessions/response-headers.js';
import { asOwn } from '../viewer.js';
import { AccountSearch, AccountSearchArgs } from './account-search.js';
import { AddressesService } from './addresses.service.js';
import { adminInputs, type Correction, type IdInput } from './admin-inputs.js';
import { AdminRequests } from './admin-requests.js';
import type { AdminView } from './admin-view.js';
import { DisablingService } from './disabling.service.js';
import { type Invitation, InvitationsService } from './invitations.service.js';
import { RecoveryService } from './recovery.service.js';

type Payload = Record<string, Account>;

export function administrationResolver(mount: Mount, view: AdminView): Type {
  const kind = mount.options.name;
  const inputs = adminInputs(capitalized(kind), view);
  const byId = Args('input', { type: () => inputs.byId });
  const payloadOf = (account: Account): Payload => ({ [kind]: account });
  const mutation = (operation: OperationName, description: string): MethodDecorator =>
    mount.forAdmins(operation, (name) => Mutation(() => view.payload, { name, description, nullable: true }));

  @BuiltInResolver()
  class AdministrationResolver {
    constructor(
      private readonly requests: AdminRequests,
      private readonly accounts: AccountSearch,
      private readonly invitations: InvitationsService,
      private readonly disabling: DisablingService,
      private readonly addresses: AddressesService,
      private readonly recovery: RecoveryService,
    ) {}

    @mount.forAdmins('search', (name) =>
      Query(() => view.connection, {
        name,
        description: 'For admins: by part of an email or a name, lowest id first.',
      }),
    )
    search(@Input() args: AccountSearchArgs, @Selected() selection: Selection): Promise<object> {
      return this.accounts.page(args, selection);
    }

    @mutation('invite', 'For admins: adds an account and mails a link that sets its password, or a new link.')
    async invite(
      @Args('input', { type: () => inputs.invitation }) input: Invitation,
      @Context() context: GraphqlContext,
    ): Promise<Payload> {
      const visit = await this.requests.admit(context);
      const readProfile = view.profile?.readerOf(input) ?? ((): object => ({}));
      return payloadOf(await this.invitations.invite(input, readProfile, visit));
    }

    @mutation(
      'disable',
      'For admins: shuts an account out, and keeps its data. The last enabled admin stays.',
    )
    async disable(@byId input: IdInput, @Context() context: GraphqlContext): Promise<Payload> {
      const { id, isOwnAccount, visit } = await this.requests.onAnyAccount(context, input.id);
      const account = await this.disabling.disable(id, visit);
      return payloadOf(isOwnAccount ? signOut(context, account) : account);
    }

    @mutation('enable', 'For admins: lets a disabled account sign in again, and its API keys work.')
    async enable(@byId input: IdInput, @Context() context: GraphqlContext): Promise<Payload> {
      const { id, visit } = await this.requests.onAnyAccount(context, input.id);
      return payloadOf(await this.disabling.enable(id, visit));
    }

    @mutation('endSessions', 'For admins: signs out every device of an account.')
    async endSessions(@byId input: IdInput, @Context() context: GraphqlContext): Promise<Payload> {
      const { id, isOwnAccount, visit } = await this.requests.onAnyAccount(context, input.id);
      const account = await this.disabling.endSessions(id, visit);
      const hasEndedOwn = isOwnAccount && !context.viewer?.apiKey;
      return payloadOf(hasEndedOwn ? signOut(context, account) : account);
    }

    @mutation('unlock', 'For admins: lifts the lock after wrong passwords, and the pause after wrong codes.')
    async unlock(@byId input: IdInput, @Context() context: GraphqlContext): Promise<Payload> {
      const { id, visit } = await this.requests.onAnotherAccount(context, input.id);
      return payloadOf(await this.recovery.unlock(id, visit));
    }

    @SessionOnly()
    @mutation('confirmEmail', 'For admins: vouches for an account’s address.')
    async confirmEmail(@byId input: IdInput, @Context() context: GraphqlContext): Promise<Payload> {
      const { id, visit } = await this.requests.onAnotherAccount(context, input.id);
      return payloadOf(await this.addresses.confirm(id, visit));
    }

    @SessionOnly()
    @mutation(
      'correctEmail',
      'For admins, after a recent proof: gives an account a new, unconfirmed address.',
    )
    async correctEmail(
      @Args('input', { type: () => inputs.correction }) input: Correction,
      @Context() context: GraphqlContext,
    ): Promise<Payload> {
      const { id, visit } = await this.requests.withRecentProof(context, input.id);
      return payloadOf(await this.addresses.correct(id, input.email, visit));
    }

    @SessionOnly()
    @mutation('sendReset', 'For admins: mails an account a link to choose a new password.')
    async sendReset(@byId input: IdInput, @Context() context: GraphqlContext): Promise<Payload> {
      const { id, visit } = await this.requests.onAnyAccount(context, input.id);
      return payloadOf(await this.recovery.sendReset(id, visit));
    }

    @SessionOnly()
    @mutation('clearSecondFactors', 'For admins, after a recent proof: removes an account’s second factors.')
    async clearSecondFactors(@byId input: IdInput, @Context() context: GraphqlContext): Promise<Payload> {
      const { id, visit } = await this.requests.withRecentProof(context, input.id);
      const { account } = await this.recovery.clearSecondFactors(id, visit);
      return payloadOf(account);
    }
  }
  return AdministrationResolver;
}

/** The rest of the document runs as a guest, but this payload is still the admin's to read. */
function signOut(context: GraphqlContext, account: Account): Account {
  setViewer(context, null);
  return asOwn(account);
}
