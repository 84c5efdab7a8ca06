import { resolve } from 'node:path';
import type { z } from 'zod';
import { UsageError } from '../errors/usage-error.js';
import { developmentSecret } from './development-secret.js';
import { type RelyingParty, relyingPartyOf } from './relying-party.js';
import { settingsSchema } from './settings-schema.js';

export type Environment = Record<string, string | undefined>;

type Parsed = z.output<typeof settingsSchema>;

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- The class is the interface's injection token. */
export interface Settings extends Readonly<Parsed> {
  readonly isProduction: boolean;
  readonly relyingParty: RelyingParty | null;
  /** False where JWT_PRIVATE_KEY has taken its place. Reading `JWT_SECRET` then throws. */
  readonly hasJwtSecret: boolean;
  readonly JWT_SECRET: string;
  readonly PUBLIC_URL: string;
  readonly AUTH_CONFIRM_URL: string;
  readonly AUTH_INVITE_URL: string;
  readonly AUTH_RESET_URL: string;
  readonly AUTH_UNLOCK_URL: string;
  readonly INTROSPECTION: NonNullable<Parsed['INTROSPECTION']>;
}
export abstract class Settings {}

/** The variables that are not blank, as text: a validated configuration may hold numbers and booleans. */
export function givenIn(environment: Environment): Record<string, string> {
  const texts = Object.entries(environment).map(([name, value]) => [name, String(value ?? '')] as const);
  return Object.fromEntries(texts.filter(([, text]) => text.trim()));
}

export function loadSettings(environment: Environment): Settings {
  const { data, error } = settingsSchema.safeParse(givenIn(environment));
  if (error) throw badSettings(error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}`));

  const isProduction = data.NODE_ENV === 'production';
  const conflicts = conflictsIn(data);
  if (conflicts.length > 0) throw badSettings(conflicts);

  const DATA_DIR = resolve(data.DATA_DIR);
  const PUBLIC_URL =
    data.PUBLIC_URL ?? `http://${data.HOST === '127.0.0.1' ? data.HOST : 'localhost'}:${data.PORT}`;
  // A developer opens the server under either name.
  const ownOrigins = ['127.0.0.1', 'localhost'].map((host) => `http://${host}:${data.PORT}`);
  const settings = {
    ...data,
    isProduction,
    relyingParty: relyingPartyOf(data),
    DATA_DIR,
    PUBLIC_URL,
    REDIRECT_ALLOWLIST: [...data.REDIRECT_ALLOWLIST, ...(data.PUBLIC_URL || isProduction ? [] : ownOrigins)],
    AUTH_CONFIRM_URL: data.AUTH_CONFIRM_URL ?? `${PUBLIC_URL}/confirm`,
    AUTH_INVITE_URL: data.AUTH_INVITE_URL ?? `${PUBLIC_URL}/accept-invitation`,
    AUTH_RESET_URL: data.AUTH_RESET_URL ?? `${PUBLIC_URL}/reset-password`,
    AUTH_UNLOCK_URL: data.AUTH_UNLOCK_URL ?? `${PUBLIC_URL}/unlock`,
    INTROSPECTION: data.INTROSPECTION ?? (isProduction ? 'authenticated' : 'public'),
  };
  return withJwtSecret(settings);
}

function withJwtSecret(settings: Parsed & Omit<Settings, 'JWT_SECRET' | 'hasJwtSecret'>): Settings {
  if (settings.JWT_SECRET || !settings.JWT_PRIVATE_KEY) {
    const JWT_SECRET = settings.JWT_SECRET ?? developmentSecret(settings.DATA_DIR, 'jwt-secret');
    return { ...settings, JWT_SECRET, hasJwtSecret: true };
  }
  // Applications read it as a string, and must not sign anything of their own with an empty one.
  const get = (): never => {
    throw new UsageError('JWT_SECRET is read, but is not set. With JWT_PRIVATE_KEY, none is generated.');
  };
  const withoutSecret = { ...settings, hasJwtSecret: false };
  return Object.defineProperty(withoutSecret, 'JWT_SECRET', { get, enumerable: false }) as Settings;
}

function conflictsIn(settings: Parsed): string[] {
  const conflicts: string[] = [];
  if (settings.NODE_ENV === 'production' && !settings.JWT_SECRET && !settings.JWT_PRIVATE_KEY) {
    conflicts.push(
      'JWT_SECRET is required in production (try: openssl rand -hex 32), unless JWT_PRIVATE_KEY is set',
    );
  }
  if (settings.AUTH_PASSWORD_MIN_LENGTH > settings.AUTH_PASSWORD_MAX_LENGTH) {
    conflicts.push('AUTH_PASSWORD_MIN_LENGTH must not exceed AUTH_PASSWORD_MAX_LENGTH');
  }
  if (settings.AUTH_PASSKEY_DOMAIN && !relyingPartyOf(settings)) {
    conflicts.push(
      'AUTH_PASSKEY_DOMAIN must be the host of PUBLIC_URL or of one of CORS_ORIGINS, or a parent domain of it',
    );
  }
  return conflicts;
}

function badSettings(problems: string[]): UsageError {
  return new UsageError(['Bad settings:', ...new Set(problems)].join('\n  '));
}
