import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { UsageError } from '../../platform/errors/usage-error.js';
import { ContextAuthenticator, type GraphqlContext } from '../../platform/graphql/context.js';
import { keyIn } from '../api-keys/key-format.js';
import {
  checkTransport,
  noteCookieSession,
  tokenInCookie,
  withoutCookieToken,
} from '../cookies/cookie-transport.js';
import { setCaller, type Viewer } from '../viewer.js';
import { ImportedTokens } from './imported-tokens.js';
import { JwtStrategy } from './jwt.strategy.js';
import type { Proof } from './proof.js';
import { credentialsIn, type RequestCredentials } from './request-credentials.js';
import { setViewer } from './response-headers.js';
import type { Claims } from './session-tokens.js';
import { TokenKeys } from './token-keys.js';

export interface KindAuthenticator {
  resume(proof: Proof, credentials: RequestCredentials): Promise<Viewer | null>;
}

export interface KeyAuthenticator {
  viewerOf(key: string): Promise<Viewer | null>;
}

/** Works out who is calling, once per request, however many operations and fields it has. */
@Injectable()
export class Authenticator extends ContextAuthenticator {
  private readonly kinds = new Map<string, KindAuthenticator>();
  private readonly kindsWithKeys = new Map<string, KeyAuthenticator>();
  // A signature that was good stays good, so it is checked once. Its session is still read on every request.
  private readonly verified = new LRUCache<string, Proof & Pick<Claims, 'exp'>>({ max: 10_000 });
  private readonly viewers = new WeakMap<FastifyRequest, Promise<Viewer | null>>();

  constructor(
    private readonly strategy: JwtStrategy,
    private readonly keys: TokenKeys,
    private readonly imported: ImportedTokens,
  ) {
    super();
  }

  register(kind: string, authenticator: KindAuthenticator): void {
    if (this.kinds.has(kind)) throw new UsageError(`Two kinds of account are both named "${kind}".`);
    this.kinds.set(kind, authenticator);
  }

  acceptKeys(kind: string, authenticator: KeyAuthenticator): void {
    this.kindsWithKeys.set(kind, authenticator);
  }

  async authenticate(context: GraphqlContext): Promise<boolean> {
    const { request } = context;
    const isFirstOperation = !this.viewers.has(request);
    if (isFirstOperation) this.viewers.set(request, this.identifyByCookieOrHeaders(context));
    const viewer = await this.viewers.get(request);
    // Later in a batch, the headers may already tell of a new token or a logout.
    if (viewer && isFirstOperation) setViewer(context, viewer);
    else setCaller(context, viewer ? withoutCookieToken(context, viewer) : null);
    // A key's answers are as private as a session's, and have no credential header that says so.
    if (viewer?.apiKey) context.reply.header('cache-control', 'no-store');
    return Boolean(viewer);
  }

  private async identifyByCookieOrHeaders(context: GraphqlContext): Promise<Viewer | null> {
    checkTransport(context);
    const token = tokenInCookie(context);
    if (!token) return this.identify(context.request);
    const proof = await this.proofOf({ token });
    const viewer = (proof && (await this.kinds.get(proof.kind)?.resume(proof, { token }))) ?? null;
    noteCookieSession(context, viewer);
    return viewer;
  }

  private async identify(request: FastifyRequest): Promise<Viewer | null> {
    // A request with a key is the key's alone, so that a session sent with it can neither widen it nor be echoed.
    const presented = keyIn(request.headers);
    if (presented) return this.kindsWithKeys.get(presented.kind)?.viewerOf(presented.key) ?? null;

    const credentials = credentialsIn(request.headers);
    const proof = credentials && (await this.proofOf(credentials));
    return (proof && this.kinds.get(proof.kind)?.resume(proof, credentials)) ?? null;
  }

  private async proofOf(credentials: RequestCredentials): Promise<Proof | null> {
    const { token } = credentials;
    if (!token.includes('.')) return this.imported.proofOf(credentials);
    const known = this.verified.get(token);
    if (known) return known.exp * 1000 > Date.now() ? known : null;
    for (const { key, isCurrent } of this.keys.candidatesFor(token)) {
      const claims = await this.strategy.claimsOf(token, key);
      if (!claims) continue;
      // A token under another key is answered with one under the current key.
      const proof = { ...claims, reusableToken: isCurrent ? token : undefined };
      this.verified.set(token, proof);
      return proof;
    }
    return null;
  }
}
