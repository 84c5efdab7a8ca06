import { Injectable } from '@nestjs/common';
import { GraphQLError } from 'graphql';
import { Settings } from '../../config/settings.js';
import { requestIdOf } from '../../http/request-id.js';
import { ContextAuthenticator, type GraphqlContext } from '../context.js';
import { ErrorPresenter } from '../errors/error-presenter.js';
import { exchangeIn } from './context-arguments.js';

export type MakeContext = (...args: unknown[]) => Promise<object>;

/** Adds what Airside's resolvers need to the context that an application's driver makes, and authenticates. */
@Injectable()
export class ExternalContexts {
  constructor(
    private readonly authenticator: ContextAuthenticator,
    private readonly presenter: ErrorPresenter,
    private readonly settings: Settings,
  ) {}

  around(makeContext: MakeContext): MakeContext {
    return async (...args) => {
      const context = this.joined(await makeContext(...args), args);
      await this.authenticate(context);
      return context;
    };
  }

  private joined(own: object, args: unknown[]): GraphqlContext {
    const { request, reply, isSocket } = exchangeIn(args);
    request.id ??= requestIdOf(request);
    const added = { request, reply, settings: this.settings, viewer: null };

    const context = own as Record<string, unknown>;
    // On a socket, Airside's `request` is the application's with more headers.
    const reserved = isSocket
      ? (['settings', 'viewer'] as const)
      : (['request', 'reply', 'settings', 'viewer'] as const);
    const taken = reserved.find((name) => name in context && context[name] !== added[name]);
    if (taken) throw new Error(`Airside needs \`${taken}\` in the GraphQL context. Give yours another name.`);

    if (!isSocket) context.res ??= reply;
    return Object.assign(context, added) as unknown as GraphqlContext;
  }

  private async authenticate(context: GraphqlContext): Promise<void> {
    try {
      await this.authenticator.authenticate(context);
    } catch (error) {
      const { message, extensions } = this.presenter.present(error, context.request);
      throw new GraphQLError(message, { extensions: { ...extensions, http: { status: 200 } } });
    }
  }
}
