import { createParamDecorator } from '@nestjs/common';
import type { Settings } from '../platform/config/settings.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import type { HttpRequest } from '../platform/http/exchange.js';
import { clientAddress } from '../platform/http/proxies.js';
import { contextOf } from './access/http-contexts.js';
import { DEFAULT_KIND, type Owner } from './account-kind.js';
import { type CookieWish, cookieWishOf } from './cookies/cookie-transport.js';
import { callerOf, callerOfKind, type Viewer } from './viewer.js';

const MAX_HEADER_LENGTH = 300;

/** Where a request comes from. */
export interface Visit {
  ip: string;
  userAgent?: string;
  acceptLanguage?: string;
  /** The signed-in user, if any. */
  userId?: number;
  /** Who acts, in an operation for admins. They may be of another kind than `user`. */
  admin?: Owner;
  /** Present if the request asks for its session as a cookie. */
  cookie?: CookieWish;
  /** The API key that the request came with, if any. */
  apiKey?: Viewer['apiKey'];
  /** The id of the provider that acts, in a SCIM request. */
  scimProvider?: string;
}

export function anonymousVisit(request: HttpRequest, settings: Settings): Visit {
  return {
    ip: clientAddress(request, settings),
    userAgent: request.headers['user-agent']?.slice(0, MAX_HEADER_LENGTH),
    acceptLanguage: request.headers['accept-language'],
  };
}

export function visitOf(context: GraphqlContext): Visit {
  return {
    ...anonymousVisit(context.request, context.settings),
    userId: callerOfKind(context, DEFAULT_KIND)?.account.id,
    cookie: cookieWishOf(context),
    apiKey: callerOf(context)?.apiKey,
  };
}

export const CurrentVisit = createParamDecorator((_data: unknown, host) => visitOf(contextOf(host)));
