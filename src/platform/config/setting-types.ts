import { statSync } from 'node:fs';
import { domainToASCII } from 'node:url';
import { z } from 'zod';

// No message here quotes the value: it may be a secret.

export function wholeNumber(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
}

export function oneOf<const Choice extends string>(...choices: Choice[]): z.ZodType<Choice> {
  return z.enum(choices, { error: `must be one of: ${choices.join(', ')}` });
}

export const flag = z.stringbool({ error: 'must be true or false' });

export function url(...protocols: string[]): z.ZodType<string, string> {
  return z.string().refine((text) => protocols.includes(URL.parse(text)?.protocol.slice(0, -1) ?? ''), {
    error: `must be a URL that starts with ${protocols.map((protocol) => `${protocol}://`).join(' or ')}`,
  });
}

const DOMAIN = /^(localhost|([\p{L}\p{M}\d-]+\.)+\p{L}[\p{L}\p{M}\d-]+)$/u;

/** Spelt as in a parsed URL: in lower case and Punycode. */
export const domain = z
  .string()
  .trim()
  .refine((text) => DOMAIN.test(text) && domainToASCII(text), {
    error: 'must be a domain such as example.com, without a scheme or a port, and not an IP address',
  })
  .transform((text) => domainToASCII(text));

export function listOf<Item>(item: z.ZodType<Item, string>): z.ZodType<Item[]> {
  return z
    .string()
    .transform((text) => text.split(',').flatMap((entry) => entry.trim() || []))
    .pipe(z.array(item));
}

const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const DURATION = /^([1-9]\d*) ?(ms|s|m|h|d|w)$/;

/** Reads `90s`, `15m`, `2w` and the like as milliseconds. */
export function duration(longest: 'timer' | 'calendar' = 'calendar'): z.ZodType<number, string> {
  // Node's timers overflow at 24 days, and a 32-bit `expiry` in 2038.
  const days = longest === 'timer' ? 1 : 3650;
  return z
    .string()
    .regex(DURATION, { error: 'must be a duration with a unit, such as 500ms, 30s, 15m, 6h, 3d or 2w' })
    .transform((text) => {
      const [, amount, unit] = DURATION.exec(text)!;
      return Number(amount) * MILLISECONDS[unit as keyof typeof MILLISECONDS];
    })
    .refine((milliseconds) => milliseconds <= days * MILLISECONDS.d, { error: `must be at most ${days}d` });
}

export const folder = z.string().refine((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory(), {
  error: 'must be an existing folder',
});

export const pattern = z.string().transform((source, context) => {
  try {
    return new RegExp(source, 'u');
  } catch {
    context.addIssue('must be a regular expression');
    return z.NEVER;
  }
});

/** Any scheme with a host, since mobile apps have their own. */
export const linkTarget = z.string().refine((text) => URL.parse(text)?.host && !/[*\s]/.test(text), {
  error: 'must be whole URLs, without wildcards',
});

const PROXY_ADDRESS = z.union([
  z.ipv4(),
  z.ipv6(),
  z.cidrv4(),
  z.cidrv6(),
  z.enum(['loopback', 'linklocal', 'uniquelocal']),
]);

/** How many proxies there are, or their addresses. `true` is one: trusting every hop would trust the client too. */
export const proxies = z.union([wholeNumber(0, 10), flag.transform(Number), listOf(PROXY_ADDRESS)], {
  error: 'must be a number of proxies, or their addresses or CIDR ranges',
});

/** Reads `30/5m`: at most 30 in five minutes. */
export const rate = z
  .string()
  .regex(/^[1-9]\d{0,8}\/.+$/, { error: 'must be a count and a duration, such as 30/5m' })
  .transform((text) => ({ max: parseInt(text), windowMs: text.slice(text.indexOf('/') + 1) }))
  .pipe(z.object({ max: z.number(), windowMs: duration() }));
