import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { GraphQLResolveInfo } from 'graphql';
import { Settings } from '../../platform/config/settings.js';
import { forbidden } from '../../platform/errors/app-error.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Authenticator } from '../sessions/authenticator.js';
import { viewerOfKind } from '../viewer.js';
import { accessOf } from './access-rules.js';
import { GuardOptions } from './guard-options.js';
import { httpContexts } from './http-contexts.js';

/** Global, and closed by default: an operation or a controller's route needs a session unless it is `@Public()`. */
@Injectable()
export class GqlAuthGuard implements CanActivate {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly options: GuardOptions,
    private readonly settings: Settings,
  ) {}

  async canActivate(host: ExecutionContext): Promise<boolean> {
    const isHttp = host.getType() === 'http';
    const context = isHttp ? await this.authenticateRoute(host) : host.getArgByIndex<GraphqlContext>(2);
    const { rule, kind } = accessOf(host.getHandler(), host.getClass());
    if ((rule?.name ?? this.options.defaultAccess) === 'public') return true;

    const viewer = viewerOfKind(context, kind);
    if (!viewer) {
      const field = isHttp
        ? context.request.routeOptions.url!
        : host.getArgByIndex<GraphQLResolveInfo>(3).fieldName;
      throw this.options.unauthenticatedError(field);
    }
    if (rule?.allows && !(await rule.allows(viewer.account as never))) throw forbidden();
    return true;
  }

  private async authenticateRoute(host: ExecutionContext): Promise<GraphqlContext> {
    const http = host.switchToHttp();
    const context: GraphqlContext = {
      request: http.getRequest(),
      reply: http.getResponse(),
      settings: this.settings,
    };
    httpContexts.set(context.request, context);
    await this.authenticator.authenticate(context);
    return context;
  }
}
