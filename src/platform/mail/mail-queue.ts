import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import type { MessageValues } from '../errors/app-error.js';
import { Catalogue } from '../i18n/catalogue.js';
import { MailJob } from './mail-job.entity.js';
import { MailTemplates } from './mail-templates.js';
import { mailboxOf } from './recipient.js';

export interface Mail {
  /** Selects the catalogue entries `mail.<name>.subject`, `.body`, `.action` and `.footer`, and the template. */
  name: string;
  to: string;
  /** A language tag, or a whole Accept-Language header. */
  language?: string;
  link?: string;
  /** When the link stops working, after which the mail is not worth sending. */
  expiresAt?: Date;
  /** The entry `mail.<name>.<footer>` takes the place of the usual footer. */
  footer?: string;
  /** Fill the messages' `{placeholders}` and the templates' `{{tags}}`. */
  values?: MessageValues;
}

@Injectable()
export class MailQueue {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly templates: MailTemplates,
  ) {}

  /** Queued in the transaction of its cause: both happen, or neither. Throws if the mail would have a gap. */
  enqueue(em: EntityManager, mail: Mail): void {
    const { name, language, link, expiresAt = null, footer = 'footer' } = mail;
    const recipient = mailboxOf(mail.to);
    const locale = this.catalogue.localeFor(language);
    const values = { ...mail.values, email: recipient };
    const subject = this.catalogue.completeText(locale, `mail.${name}.subject`, values).replace(/\s+/g, ' ');
    const messages = {
      body: `mail.${name}.body`,
      action: `mail.${name}.action`,
      footer: `mail.${name}.${footer}`,
    };
    const view: Record<string, unknown> = { ...values, locale, link, subject };
    for (const [tag, key] of Object.entries(messages)) {
      // Mustache calls a function when it meets the tag, so a message that no template uses need not be complete.
      const word = (): string => this.catalogue.completeText(locale, key, values);
      view[tag] = this.catalogue.has(locale, key) ? word : undefined;
    }
    if (!link) view.action ??= '';

    const text = this.templates.render(name, 'text', view, messages);
    const html = this.templates.render(name, 'html', view, messages);
    em.create(MailJob, { recipient, subject, text, html, expiresAt });
  }
}
