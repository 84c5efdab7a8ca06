import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database.js';
import { randomToken, tokenDigest } from '../../links/account-token.entity.js';
import type { SsoProvider } from '../providers/provider-options.js';
import type { Person } from './person.js';
import type { FlowSecrets } from './protocol.js';
import { ProviderFailure } from './protocol.js';
import { SsoFlow } from './sso-flow.entity.js';

const FLOW_LIFETIME_MS = 15 * 60_000;
const CODE_LIFETIME_MS = 60_000;

export function newFlowSecrets(): FlowSecrets {
  return { state: randomToken(), nonce: randomToken(), pkceVerifier: randomToken() };
}

/** Kept in PostgreSQL, so that each step of a flow can reach another server. */
@Injectable()
export class SsoFlows {
  constructor(private readonly database: Database) {}

  /** Resolves to the verifier, which the client that began the flow keeps. */
  async begin(
    { id, kind }: SsoProvider,
    { state, nonce, pkceVerifier }: FlowSecrets,
    { redirectUrl, caller }: Pick<SsoFlow, 'redirectUrl' | 'caller'>,
  ): Promise<string> {
    const verifier = randomToken();
    await this.database.orm.em.fork().insert(SsoFlow, {
      stateDigest: tokenDigest(state),
      kind,
      provider: id,
      verifierDigest: tokenDigest(verifier),
      redirectUrl,
      nonce,
      pkceVerifier,
      caller,
      isAnswered: false,
      expiresAt: new Date(Date.now() + FLOW_LIFETIME_MS),
    });
    return verifier;
  }

  find({ id }: SsoProvider, state: string): Promise<SsoFlow | null> {
    return this.database.orm.em.fork().findOne(SsoFlow, { stateDigest: tokenDigest(state), provider: id });
  }

  /** A flow takes one answer, so a replay fails on every server. */
  async takeAnswer({ stateDigest }: SsoFlow): Promise<void> {
    const isWaiting = { stateDigest, isAnswered: false, expiresAt: { $gt: new Date() } };
    const taken = await this.database.orm.em.fork().nativeUpdate(SsoFlow, isWaiting, { isAnswered: true });
    if (taken === 0) throw new ProviderFailure('SSO_EXPIRED', 'The flow has expired, or was answered before');
  }

  /** Resolves to the code that the browser takes to the client. */
  async issueCode({ stateDigest }: SsoFlow, person: Person): Promise<string> {
    const code = randomToken();
    const expiresAt = new Date(Date.now() + CODE_LIFETIME_MS);
    const values = { codeDigest: tokenDigest(code), person, expiresAt };
    await this.database.orm.em.fork().nativeUpdate(SsoFlow, { stateDigest }, values);
    return code;
  }

  /** Of two concurrent uses, the second finds nothing to delete. */
  async redeem(kind: string, code: string, verifier: string): Promise<SsoFlow | null> {
    const em = this.database.orm.em.fork();
    const flow = await em.findOne(SsoFlow, {
      kind,
      codeDigest: tokenDigest(code),
      verifierDigest: tokenDigest(verifier),
      expiresAt: { $gt: new Date() },
    });
    if (!flow) return null;
    const deleted = await em.nativeDelete(SsoFlow, { stateDigest: flow.stateDigest });
    return deleted > 0 ? flow : null;
  }
}
