import { randomUUID } from 'node:crypto';
import type { GraphqlContext } from '../platform/graphql/context.js';
import type { Account } from './account.entity.js';

/** Who is signed in, and on which device. */
export interface Viewer<Of extends Account = Account> {
  kind: string;
  account: Of;
  sessionId: string;
  client: string;
  token: string;
  /** The generation of the token that the client sent, which `token` may have replaced. */
  presentedGeneration: number;
  signedInAt: Date;
  expiresAt: Date;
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
  }
}

export function viewerOfKind<Of extends Account>(
  { viewer }: Pick<GraphqlContext, 'viewer'>,
  kind: string,
): Viewer<Of> | null {
  return viewer?.kind === kind ? (viewer as Viewer<Of>) : null;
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
