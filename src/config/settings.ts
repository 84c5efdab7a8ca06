import { resolve } from 'node:path';
import type { z } from 'zod';
import { UsageError } from '../errors/usage-error.js';
import { developmentSecret } from './development-secret.js';
import { settingsSchema } from './settings-schema.js';

export type Environment = Record<string, string | undefined>;

type Parsed = z.output<typeof settingsSchema>;

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- The class is the interface's injection token. */
export interface Settings extends Readonly<Parsed> {
  readonly isProduction: boolean;
  readonly JWT_SECRET: string;
  readonly INTROSPECTION: NonNullable<Parsed['INTROSPECTION']>;
}
export abstract class Settings {}

export function loadSettings(environment: Environment): Settings {
  const given = Object.entries(environment).filter(([, value]) => value?.trim());
  const { data, error } = settingsSchema.safeParse(Object.fromEntries(given));
  if (error) throw badSettings(error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}`));

  const isProduction = data.NODE_ENV === 'production';
  const conflicts = conflictsIn(data);
  if (conflicts.length > 0) throw badSettings(conflicts);

  const DATA_DIR = resolve(data.DATA_DIR);
  return {
    ...data,
    isProduction,
    DATA_DIR,
    JWT_SECRET: data.JWT_SECRET ?? developmentSecret(DATA_DIR),
    INTROSPECTION: data.INTROSPECTION ?? (isProduction ? 'authenticated' : 'public'),
  };
}

function conflictsIn(settings: Parsed): string[] {
  const conflicts: string[] = [];
  if (settings.NODE_ENV === 'production' && !settings.JWT_SECRET) {
    conflicts.push('JWT_SECRET is required in production (try: openssl rand -hex 32)');
  }
  return conflicts;
}

function badSettings(problems: string[]): UsageError {
  return new UsageError(['Bad settings:', ...new Set(problems)].join('\n  '));
}
