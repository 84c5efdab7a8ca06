import jwt from 'jsonwebtoken';
import { createSecretKey } from 'node:crypto';

const key = createSecretKey(process.env.JWT_SECRET, 'utf8');

export function claimsOf(authorization) {
  return jwt.verify(authorization.slice('Bearer '.length), key, {
    algorithms: ['HS256'],
    issuer: 'airside',
    audience: 'airside',
  });
}
