import { Injectable } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import type { KeyObject } from 'node:crypto';
import passport from 'passport';
import { Strategy } from 'passport-jwt';
import { type Claims, TOKEN_PROFILE } from './session-tokens.js';

// Passport has one list of strategies for a process, and an application may have a `jwt` of its own.
const STRATEGY_NAME = 'airside-jwt';

interface TokenCarrier {
  token: string;
  key: KeyObject;
}

/** Checks a token's signature and claims. Whether its session still exists is the authenticator's question. */
@Injectable()
export class JwtStrategy extends PassportStrategy(Strategy, STRATEGY_NAME) {
  constructor() {
    super({
      jwtFromRequest: (carrier: TokenCarrier) => carrier.token,
      // The types lag behind jsonwebtoken, which takes a KeyObject.
      secretOrKeyProvider: (carrier: TokenCarrier, _token, done) =>
        done(null, carrier.key as unknown as Buffer),
      // `TokenKeys` offers a key only for its own algorithm, and jsonwebtoken checks that again.
      algorithms: ['HS256', 'RS256'],
      issuer: TOKEN_PROFILE.issuer,
      audience: TOKEN_PROFILE.audience,
    });
  }

  validate(claims: Partial<Claims>): Claims | false {
    return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(String(claims.sid)) && (claims as Claims);
  }

  /** Resolves to null for a token that is forged, malformed or expired. */
  claimsOf(token: string, key: KeyObject): Promise<Claims | null> {
    return new Promise((resolve, reject) => {
      const settle = (error: Error | null, claims: Claims | false): void =>
        error ? reject(error) : resolve(claims || null);
      const middleware = passport.authenticate(this, settle) as (carrier: TokenCarrier) => void;
      middleware({ token, key });
    });
  }
}
