import { Injectable } from '@nestjs/common';
import Negotiator from 'negotiator';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { Settings } from '../config/settings.js';
import type { AppError, FieldProblem, MessageValues } from '../errors/app-error.js';
import { UsageError } from '../errors/usage-error.js';
import { Log } from '../telemetry/log.js';
import { type Layer, LayeredTexts, textFilesIn } from './layered-texts.js';

export const DEFAULT_LOCALE = 'en';
const PLACEHOLDER = /\{(\w+)\}/g;
// An application could put an id into its reasons.
const MAX_MISSING_LOGGED = 1000;

/** By language, then by key: `{ en: { NOTE_LOCKED: 'This note is locked.' } }`. */
export type Messages = Record<string, Record<string, string>>;

export interface DescribedProblem {
  field: string;
  reason: string;
  message: string;
}

/** Every sentence that a client or a mail reader sees, by language. */
@Injectable()
export class Catalogue {
  private readonly byLocale = new Map([[DEFAULT_LOCALE, new LayeredTexts()]]);
  private readonly loggedAsMissing = new Set<string>();

  constructor(
    { LOCALES_DIR }: Settings,
    private readonly log: Log,
  ) {
    this.add('airside', new URL('locales', import.meta.url));
    if (LOCALES_DIR) this.add('operator', pathToFileURL(LOCALES_DIR));
  }

  add(layer: Layer, source: Messages | URL): void {
    const messages = source instanceof URL ? messagesIn(source, layer) : source;
    for (const [locale, entries] of Object.entries(messages)) {
      const texts = this.byLocale.get(locale) ?? new LayeredTexts();
      this.byLocale.set(locale, texts);
      for (const [key, text] of Object.entries(entries)) texts.add(layer, key, text);
    }
  }

  localeFor(acceptLanguage: string | undefined): string {
    const negotiator = new Negotiator({ headers: { 'accept-language': acceptLanguage } });
    return negotiator.language([...this.byLocale.keys()]) ?? DEFAULT_LOCALE;
  }

  has(locale: string, key: string): boolean {
    return this.entry(locale, key) !== undefined;
  }

  /** For answers, which are better sent with the key for a message than not at all. */
  text(locale: string, key: string, values: MessageValues = {}): string {
    const template = this.entry(locale, key);
    if (template === undefined) this.logMissing(key);
    return (template ?? key).replace(PLACEHOLDER, (placeholder, name: string) =>
      String(values[name] ?? placeholder),
    );
  }

  /** For mail, which cannot be taken back: throws unless the message and all its values are there. */
  completeText(locale: string, key: string, values: MessageValues): string {
    const template = this.entry(locale, key);
    if (template === undefined) throw new Error(`The message ${key} is missing.`);
    return template.replace(PLACEHOLDER, (placeholder, name: string) => {
      const value = values[name];
      if (value == null) throw new Error(`The message ${key} has no value for ${placeholder}.`);
      return String(value);
    });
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

  private logMissing(reason: string): void {
    if (this.loggedAsMissing.has(reason) || this.loggedAsMissing.size >= MAX_MISSING_LOGGED) return;
    this.loggedAsMissing.add(reason);
    this.log.warn({ reason }, 'An error’s reason has no message, so clients read the reason itself');
  }
}

/** `passwordConfirmation` becomes `Password confirmation`; a path into a list stays as it is. */
function asLabel(field: string): string {
  if (field.includes('.')) return field;
  const words = field.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function messagesIn(folder: URL, layer: Layer): Messages {
  const messages: Messages = {};
  for (const [file, json] of textFilesIn(folder, '.json')) {
    try {
      messages[basename(file, '.json')] = z.record(z.string(), z.string()).parse(JSON.parse(json));
    } catch {
      const origin = layer === 'operator' ? 'LOCALES_DIR' : folder.pathname;
      throw new UsageError(`${origin}: ${file} must be one JSON object whose values are all text.`);
    }
  }
  return messages;
}
