import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';

// `airside` in `2026-airside!`
const FIRST_TO_LAST_LETTER = /\p{L}(.*\p{L})?/su;
// `00000000`, `12341234`
const REPEATED = /^(.{1,4})\1+$/su;
const RUNS = ['01234567890', 'abcdefghijklmnopqrstuvwxyz'].flatMap((run) => [
  run,
  [...run].reverse().join(''),
]);

/** The passwords that a guesser tries first. Without AUTH_STRICT it knows none, and the list is not loaded. */
@Injectable()
export class CommonPasswords implements OnModuleInit {
  private listed = new Set<string>();
  private productWords = new Set<string>();

  constructor(private readonly settings: Settings) {}

  async onModuleInit(): Promise<void> {
    if (!this.settings.AUTH_STRICT) return;
    const { dictionary } = await import('@zxcvbn-ts/language-common');
    this.listed = new Set(dictionary['passwords-common']);
    const { hostname } = new URL(this.settings.PUBLIC_URL);
    const labels = hostname.split('.').slice(0, -1);
    this.productWords = new Set(['airside', hostname, ...labels]);
  }

  has(password: string): boolean {
    if (!this.settings.AUTH_STRICT) return false;
    const lowerCase = password.toLowerCase();
    const word = FIRST_TO_LAST_LETTER.exec(lowerCase)?.[0] ?? '';
    // The list leaves these out, because its own library finds them by rule.
    const isPattern = REPEATED.test(lowerCase) || RUNS.some((run) => run.includes(lowerCase));
    return isPattern || this.listed.has(lowerCase) || this.productWords.has(word);
  }
}
