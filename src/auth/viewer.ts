import { randomUUID } from 'node:crypto';
import type { GraphqlContext } from '../platform/graphql/context.js';
import type { Account } from './account.entity.js';

/** Who is signed in, and on which device. */
export interface Viewer<Of extends Account = Account> {
  kind: string;
  account: Of;
  sessionId: string;
  client: string;
  /** Empty in a request's context if the session is in a cookie. */
  token: string;
  /** The generation of the token that the client sent, which `token` may have replaced. */
  presentedGeneration: number;
  signedInAt: Date;
  expiresAt: Date;
  /** When this session last showed the account's credentials. Absent for an imported session or an API key. */
  provenAt?: Date;
  /** The id of the identity provider that this session came through, if any. */
  ssoProvider?: string | null;
  /** The account must have a second factor, and has none yet. */
  mustEnrol?: boolean;
  /** Present if the caller is an API key. It has no session, so `sessionId` is its own id, and `client` and `token` are empty. */
  apiKey?: { id: string; name: string; operations: string[] };
}

/** An account, and its new session if it may have one. */
export interface Admission {
  account: Account;
  viewer: Viewer | null;
  /** The address had an account already, so `account` only echoes the registration, and is not stored. */
  isStandIn?: boolean;
}

declare module '../platform/graphql/context.js' {
  interface GraphqlContext {
    viewer?: Viewer | null;
    /** A caller who must enrol is kept here, so that whatever reads `viewer` takes them for a guest. */
    enrollingViewer?: Viewer | null;
  }
}

export function viewerOfKind<Of extends Account>(
  { viewer }: Pick<GraphqlContext, 'viewer'>,
  kind: string,
): Viewer<Of> | null {
  return viewer?.kind === kind ? (viewer as Viewer<Of>) : null;
}

export type Callers = Pick<GraphqlContext, 'viewer' | 'enrollingViewer'>;

/** Whoever sent the request, even if they may only enrol. */
export function callerOf({ viewer, enrollingViewer }: Callers): Viewer | null {
  return viewer ?? enrollingViewer ?? null;
}

export function callerOfKind(context: Callers, kind: string): Viewer | null {
  return viewerOfKind({ viewer: callerOf(context) }, kind);
}

export function setCaller(context: Callers, caller: Viewer | null): void {
  context.viewer = caller?.mustEnrol ? null : caller;
  context.enrollingViewer = caller?.mustEnrol ? caller : null;
}

// A property, so that it survives an interceptor's copy; with a value that no row or input could have.
const OWN_MARK = randomUUID();

/** Marks an account in a payload as the caller's own, though there may be no session: after a logout, say. */
export function asOwn<Of extends Account>(account: Of): Of {
  return Object.assign(account, { ownMark: OWN_MARK });
}

export function isOwn(account: object): boolean {
  return 'ownMark' in account && account.ownMark === OWN_MARK;
}

/** Marks an account in a payload as one whose mail the caller reads, which shows its address and nothing else. */
export function asAddressee<Of extends Account>(account: Of): Of {
  return Object.assign(account, { addresseeMark: OWN_MARK });
}

export function isAddressee(account: object): boolean {
  return 'addresseeMark' in account && account.addresseeMark === OWN_MARK;
}
