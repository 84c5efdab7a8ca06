import { Injectable } from '@nestjs/common';
import Mustache from 'mustache';
import { pathToFileURL } from 'node:url';
import { Settings } from '../config/settings.js';
import { UsageError } from '../errors/usage-error.js';
import { type Layer, LayeredTexts, textFilesIn } from '../i18n/layered-texts.js';
import { escapeHtml } from './escape-html.js';
import { StrictWriter } from './strict-writer.js';

type Format = 'html' | 'text';

/** Mustache templates, by the name of their mail: `{ welcome: { html: '<p>{{body}}</p>' } }`. */
export type Templates = Record<string, Partial<Record<Format, string>>>;

/** `<name>.html.mustache` and `<name>.text.mustache` where they exist, otherwise the layout. */
@Injectable()
export class MailTemplates {
  private readonly byFile = new LayeredTexts();

  constructor({ MAIL_TEMPLATES_DIR }: Settings) {
    this.add('airside', new URL('templates', import.meta.url));
    if (MAIL_TEMPLATES_DIR) this.add('operator', pathToFileURL(MAIL_TEMPLATES_DIR));
  }

  add(layer: Layer, source: Templates | URL): void {
    const files = source instanceof URL ? textFilesIn(source, '.mustache') : asFiles(source);
    for (const [file, template] of files) {
      // Parsed now, so that a broken template stops the start rather than a sign-up.
      try {
        Mustache.parse(template);
      } catch (error) {
        const origin = layer === 'operator' ? 'MAIL_TEMPLATES_DIR' : 'Mail template';
        throw new UsageError(`${origin}: ${file}: ${(error as Error).message}`);
      }
      this.byFile.add(layer, file, template);
    }
  }

  /** `messages` has the catalogue's key for each tag that stands for a message. */
  render(name: string, format: Format, view: object, messages: Record<string, string>): string {
    const file = fileOf(name, format);
    const own = this.byFile.get(file);
    const writer = new StrictWriter((tag) => {
      const key = messages[tag];
      if (key && own === undefined)
        throw new Error(`The message ${key} is missing, and there is no template ${file} to do without it.`);
      if (key) throw new Error(`The message ${key} is missing, and the template ${file} uses it.`);
      // The layout serves all mail, so it may name values that only some mail has.
      if (own !== undefined) throw new Error(`The template ${file} has no value for {{${tag}}}.`);
    });
    const partial = (partialName: string): string => this.required(fileOf(partialName, format));
    const template = own ?? this.required(fileOf('layout', format));
    return writer.render(template, view, partial, { escape: format === 'html' ? escapeHtml : String });
  }

  private required(file: string): string {
    const template = this.byFile.get(file);
    if (template === undefined) throw new Error(`The template ${file} is missing.`);
    return template;
  }
}

function fileOf(name: string, format: string): string {
  return `${name}.${format}.mustache`;
}

function asFiles(templates: Templates): Map<string, string> {
  const files = new Map<string, string>();
  for (const [name, formats] of Object.entries(templates)) {
    for (const [format, template] of Object.entries(formats)) files.set(fileOf(name, format), template);
  }
  return files;
}
