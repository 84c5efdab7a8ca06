import { getRootTypes } from '@graphql-tools/utils';
import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { GqlContextType } from '@nestjs/graphql';
import type { GraphQLResolveInfo } from 'graphql';
import { Settings } from '../../platform/config/settings.js';
import { forbidden, stepRequired } from '../../platform/errors/app-error.js';
import { contextFor, type GraphqlContext } from '../../platform/graphql/context.js';
import { routeOf } from '../../platform/http/exchange.js';
import { Placement } from '../../platform/runtime/placement.js';
import { clearDeadCookie } from '../cookies/cookie-transport.js';
import { Authenticator } from '../sessions/authenticator.js';
import { callerOf, callerOfKind, type Callers, setCaller } from '../viewer.js';
import { type Access, accessOf, IsAuthGuard, namesKind } from './access-rules.js';
import { admitsEnrolling, isSessionOnly } from './caller-marks.js';
import { takesAccount } from './current-user.decorator.js';
import { GuardOptions } from './guard-options.js';
import { httpContexts } from './http-contexts.js';

/** Global, and closed by default: an operation or a controller's route needs a session unless it is `@Public()`. */
@Injectable()
@IsAuthGuard()
export class GqlAuthGuard implements CanActivate {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly options: GuardOptions,
    private readonly settings: Settings,
    private readonly placement: Placement,
  ) {}

  async canActivate(host: ExecutionContext): Promise<boolean> {
    const access = accessOf(host.getHandler(), host.getClass());
    const type = host.getType<GqlContextType>();
    if (type === 'graphql') await this.checkField(host, access);
    else if (type === 'http') await this.checkRoute(host, access);
    // A message from a queue or a gateway carries no session.
    else if (!this.leavesAlone(host, access)) await this.check(host, access, {}, host.getHandler().name);
    return true;
  }

  private checkField(host: ExecutionContext, access: Access): Promise<void> | void {
    const info = host.getArgByIndex<GraphQLResolveInfo>(3);
    const context = host.getArgByIndex<GraphqlContext>(2);
    const isRoot = isRootField(info);
    if (!mayCallWithKey(host, context, isRoot ? info.fieldName : undefined))
      throw forbidden('NOT_FOR_THIS_KEY');
    // A field without a rule is as open as the operation that led to it.
    if (!access.rule && !isRoot && !namesKind(host.getHandler())) return;
    return this.check(host, access, context, info.fieldName);
  }

  private async checkRoute(host: ExecutionContext, access: Access): Promise<void> {
    const http = host.switchToHttp();
    const context = contextFor(http.getRequest(), http.getResponse(), this.settings);
    httpContexts.set(context.request, context);
    if (this.leavesAlone(host, access)) return;

    await this.authenticator.authenticate(context);
    // A key names operations, and a route is none.
    if (callerOf(context)?.apiKey) setCaller(context, null);
    await this.check(host, access, context, routeOf(context.request));
  }

  /** An existing application's routes stay as they were, until one has a mark of Airside's or asks who is signed in. */
  private leavesAlone(host: ExecutionContext, { rule }: Access): boolean {
    if (this.placement.ownsGraphql || rule) return false;
    return !takesAccount(host) && !namesKind(host.getHandler()) && !namesKind(host.getClass());
  }

  private async check(host: ExecutionContext, access: Access, context: Callers, name: string): Promise<void> {
    const { rule, kind } = access;
    if ((rule?.name ?? this.options.defaultAccess) === 'public') return;
    const caller = callerOfKind(context, kind);
    if (!caller) {
      if ('request' in context) clearDeadCookie(context as GraphqlContext);
      throw this.options.unauthenticatedError(name);
    }
    if (caller.mustEnrol && !admitsEnrolling(host.getHandler())) throw stepRequired('ENROLMENT_REQUIRED');
    if (rule?.allows && !(await rule.allows(caller.account as never))) throw forbidden();
  }
}

/** A key calls the operations that it names, and no others. Public ones count too: they show its owner more. */
function mayCallWithKey(host: ExecutionContext, context: Callers, operation?: string): boolean {
  const key = callerOf(context)?.apiKey;
  if (!key) return true;
  if (isSessionOnly(host.getHandler(), host.getClass())) return false;
  return operation === undefined || key.operations.includes(operation);
}

// By its type rather than its path, because a payload can lead back to `Query`.
function isRootField({ parentType, schema }: GraphQLResolveInfo): boolean {
  return getRootTypes(schema).has(parentType);
}
