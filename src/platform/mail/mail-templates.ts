import { Injectable } from '@nestjs/common';
import Mustache from 'mustache';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Settings } from '../config/settings.js';
import { UsageError } from '../errors/usage-error.js';
import { escapeHtml } from './escape-html.js';

/** `<name>.html.mustache` and `<name>.text.mustache` where they exist, otherwise the layout. */
@Injectable()
export class MailTemplates {
  private readonly byFile = new Map<string, string>();

  constructor({ MAIL_TEMPLATES_DIR }: Settings) {
    this.addFolder(fileURLToPath(new URL('templates', import.meta.url)));
    if (MAIL_TEMPLATES_DIR) this.addFolder(MAIL_TEMPLATES_DIR);
  }

  render(name: string, format: 'html' | 'text', view: object): string {
    const template =
      this.byFile.get(`${name}.${format}.mustache`) ?? this.byFile.get(`layout.${format}.mustache`)!;
    return Mustache.render(template, view, {}, { escape: format === 'html' ? escapeHtml : String });
  }

  // Parsed now, so that a broken template stops the start rather than a sign-up.
  private addFolder(folder: string): void {
    for (const file of readdirSync(folder).filter((name) => name.endsWith('.mustache'))) {
      const template = readFileSync(join(folder, file), 'utf8');
      try {
        Mustache.parse(template);
      } catch (error) {
        throw new UsageError(`MAIL_TEMPLATES_DIR: ${file}: ${(error as Error).message}`);
      }
      this.byFile.set(file, template);
    }
  }
}
