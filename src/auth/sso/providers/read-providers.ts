import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { Settings } from '../../../platform/config/settings.js';
import { UsageError } from '../../../platform/errors/usage-error.js';
import { PROVIDER_ID } from './common-options.js';
import type { SsoProvider } from './provider-options.js';
import { providerOptions } from './provider-options.js';

/** The providers of SSO_FILE and of the `sso` option. Throws with every problem, and never quotes a secret. */
export function readProviders(settings: Settings, given: unknown): SsoProvider[] {
  const { SSO_FILE, isProduction, PUBLIC_URL } = settings;
  const problems: string[] = [];
  const providers = [
    ...parseList('SSO_FILE', SSO_FILE ? readJson(SSO_FILE) : [], isProduction, problems),
    ...parseList('`sso`', given, isProduction, problems),
  ];
  for (const provider of providers) {
    const conflicts = conflictsOf(provider, providers);
    problems.push(...conflicts.map((conflict) => `"${provider.id}": ${conflict}`));
  }
  if (providers.length > 0 && isProduction && !PUBLIC_URL.startsWith('https://'))
    problems.push(
      'PUBLIC_URL must start with https:// in production, since providers send the browser there',
    );
  if (problems.length > 0) throw badProviders(problems);
  return providers;
}

export function badProviders(problems: string[]): UsageError {
  return new UsageError(['Bad single sign-on providers:', ...new Set(problems)].join('\n  '));
}

function readJson(path: string): unknown {
  const content = readText(path);
  if (!content.trim()) throw badProviders(['SSO_FILE is empty. For no providers, write []']);
  try {
    return JSON.parse(content);
  } catch (error) {
    // The parser's own message quotes the text around the fault.
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    const line = position && lineAt(content, Number(position));
    const place = line ? `, at line ${line}` : '';
    throw badProviders([
      `SSO_FILE is not valid JSON${place}. Look for a comment, a stray comma or a wrong quote`,
    ]);
  }
}

function readText(path: string): string {
  const bytes = readBytes(path);
  // The decoder drops a byte order mark.
  const content = new TextDecoder(encodingOf(bytes)).decode(bytes);
  // A guess at the code page could change a secret, or the name of a group.
  const undecoded = content.indexOf('\ufffd');
  if (undecoded >= 0)
    throw badProviders([`SSO_FILE must be saved as UTF-8, which line ${lineAt(content, undecoded)} is not`]);
  return content;
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    // Not the path: someone may have set the variable to the JSON itself.
    const { code } = error as NodeJS.ErrnoException;
    throw badProviders([`SSO_FILE must be the path of a file that can be read (${code})`]);
  }
}

/** PowerShell writes UTF-16. It shows in a byte order mark, or in the zero byte beside the first character. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 2);
  if (start === 'fffe' || start.endsWith('00')) return 'utf-16le';
  return start === 'feff' || start.startsWith('00') ? 'utf-16be' : 'utf-8';
}

function lineAt(content: string, position: number): number {
  return content.slice(0, position).split('\n').length;
}

function parseList(source: string, list: unknown, isProduction: boolean, problems: string[]): SsoProvider[] {
  if (!Array.isArray(list)) throw badProviders([`${source} must be a list of providers`]);
  return list.flatMap((entry: unknown, index) => {
    const { data, error } = providerOptions(isProduction).safeParse(entry);
    const label = `${source}, entry ${index + 1}${quotedIdOf(entry)}`;
    problems.push(...(error?.issues ?? []).map((issue) => `${label}: ${describe(issue)}`));
    return data ?? [];
  });
}

function quotedIdOf(entry: unknown): string {
  const { id } = Object(entry) as { id?: unknown };
  return typeof id === 'string' && PROVIDER_ID.test(id) ? ` ("${id}")` : '';
}

function describe(issue: z.core.$ZodIssue): string {
  const path = issue.path.join('.');
  if (issue.code === 'unrecognized_keys')
    return `${path || 'it'} cannot have ${issue.keys.map(keyName).join(', ')}`;
  return path ? `${path} ${issue.message}` : 'it must be an object';
}

/** A misplaced quote can make a key of a secret. */
function keyName(key: string): string {
  return /^[A-Za-z_$ -]{1,32}$/.test(key) ? key : 'one of its keys';
}

function conflictsOf(provider: SsoProvider, all: SsoProvider[]): string[] {
  const { id, kind, domains, required, scimToken } = provider;
  const others = all.filter((other) => other !== provider);
  const conflicts: string[] = [];
  if (others.some((other) => other.id === id)) conflicts.push('two providers have this id');
  if (required && domains.length === 0) conflicts.push('required needs domains');
  if (scimToken && domains.length === 0) conflicts.push('scimToken needs domains');
  if (scimToken && others.some((other) => other.scimToken === scimToken))
    conflicts.push('another provider has the same scimToken');
  for (const other of others.filter((candidate) => candidate.required && candidate.kind === kind)) {
    const shared = domains.find((domain) => other.domains.includes(domain));
    if (shared) conflicts.push(`it cannot speak for ${shared}, for which "${other.id}" is required`);
  }
  return conflicts;
}
