import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import type { MessageValues } from '../errors/app-error.js';
import { Catalogue } from '../i18n/catalogue.js';
import { MailJob } from './mail-job.entity.js';
import { MailTemplates } from './mail-templates.js';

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
  values?: MessageValues;
}

@Injectable()
export class MailQueue {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly templates: MailTemplates,
  ) {}

  /** Queued in the transaction of its cause: both happen, or neither. */
  enqueue(em: EntityManager, mail: Mail): void {
    const { name, to, language, link, expiresAt, footer = 'footer', values: given } = mail;
    const locale = this.catalogue.localeFor(language);
    const values = { ...given, email: to };
    const part = (key: string): string => this.catalogue.text(locale, `mail.${name}.${key}`, values);
    const subject = part('subject').replace(/\s+/g, ' ');
    const view = {
      ...values,
      locale,
      link,
      subject,
      body: part('body'),
      action: part('action'),
      footer: part(footer),
    };
    const [text, html] = [
      this.templates.render(name, 'text', view),
      this.templates.render(name, 'html', view),
    ];
    em.create(MailJob, { recipient: to, subject, text, html, expiresAt: expiresAt ?? null });
  }
}
