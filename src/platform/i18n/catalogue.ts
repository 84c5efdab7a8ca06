import { Injectable } from '@nestjs/common';
import Negotiator from 'negotiator';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { Settings } from '../config/settings.js';
import type { AppError, FieldProblem, MessageValues } from '../errors/app-error.js';
import { UsageError } from '../errors/usage-error.js';

export const DEFAULT_LOCALE = 'en';

export interface DescribedProblem {
  field: string;
  reason: string;
  message: string;
}

/** Every sentence that a client or a mail reader sees, by language. */
@Injectable()
export class Catalogue {
  private readonly byLocale = new Map<string, Map<string, string>>([[DEFAULT_LOCALE, new Map()]]);

  constructor({ LOCALES_DIR }: Settings) {
    this.addFolder(fileURLToPath(new URL('locales', import.meta.url)));
    if (LOCALES_DIR) this.addFolder(LOCALES_DIR);
  }

  localeFor(acceptLanguage: string | undefined): string {
    const negotiator = new Negotiator({ headers: { 'accept-language': acceptLanguage } });
    return negotiator.language([...this.byLocale.keys()]) ?? DEFAULT_LOCALE;
  }

  text(locale: string, key: string, values: MessageValues = {}): string {
    const template = this.entry(locale, key) ?? key;
    return template.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(values[name] ?? placeholder));
  }

  describe(locale: string, { field, reason, values }: FieldProblem): DescribedProblem {
    const label = this.entry(locale, `field.${field}`) ?? asLabel(field);
    return { field, reason, message: this.text(locale, reason, { ...values, field: label }) };
  }

  /** One sentence for each problem of an invalid input; otherwise the error's single message. */
  sentences(locale: string, { reason, details }: AppError): string[] {
    return (
      details.fields?.map((problem) => this.describe(locale, problem).message) ?? [
        this.text(locale, reason, details.values),
      ]
    );
  }

  private entry(locale: string, key: string): string | undefined {
    return this.byLocale.get(locale)?.get(key) ?? this.byLocale.get(DEFAULT_LOCALE)?.get(key);
  }

  private addFolder(folder: string): void {
    for (const file of readdirSync(folder).filter((name) => name.endsWith('.json'))) {
      const locale = basename(file, '.json');
      const entries = entriesIn(join(folder, file));
      this.byLocale.set(locale, new Map([...(this.byLocale.get(locale) ?? []), ...Object.entries(entries)]));
    }
  }
}

/** `passwordConfirmation` becomes `Password confirmation`; a path into a list stays as it is. */
function asLabel(field: string): string {
  if (field.includes('.')) return field;
  const words = field.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function entriesIn(file: string): Record<string, string> {
  try {
    return z.record(z.string(), z.string()).parse(JSON.parse(new TextDecoder().decode(readFileSync(file))));
  } catch {
    throw new UsageError(`LOCALES_DIR: ${basename(file)} must be one JSON object whose values are all text.`);
  }
}
