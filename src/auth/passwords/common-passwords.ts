import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Settings } from '../../config/settings.js';

// `airside` in `2026-airside!`
const FIRST_TO_LAST_LETTER = /\p{L}(.*\p{L})?/su;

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
    const lowerCase = password.toLowerCase();
    const word = FIRST_TO_LAST_LETTER.exec(lowerCase)?.[0] ?? '';
    return this.listed.has(lowerCase) || this.productWords.has(word);
  }
}
