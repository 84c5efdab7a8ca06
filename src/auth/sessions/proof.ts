import type { Claims } from './session-tokens.js';

/** What a genuine token shows. */
export interface Proof extends Pick<Claims, 'kind' | 'sid' | 'gen'> {
  /** The token itself, if it can be sent back instead of signing it again. */
  reusableToken?: string;
}
