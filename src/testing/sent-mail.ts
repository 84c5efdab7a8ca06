import sql from 'sql-template-tag';
import { where } from '../platform/database/conditions.js';
import type { Database } from '../platform/database/database.js';
import { mailboxOf } from '../platform/mail/recipient.js';

// Without the punctuation of a sentence that it ends.
const LINK = /https?:\/\/[^\s<>"]*[^\s<>".,;:!?)]/g;

export interface SentMail {
  to: string;
  subject: string;
  text: string;
  html: string;
  /** Those in `text`. */
  links: URL[];
}

/** No worker empties the queue in a test, so it holds each mail from the moment that its transaction commits. */
export async function queuedMail(database: Database, to?: string): Promise<SentMail[]> {
  const filter = where(to !== undefined && sql`lower(recipient) = lower(${mailboxOf(to)})`);
  // The mails of one transaction share a time, and lie in the order in which they were written.
  const mails = await database.rows<Omit<SentMail, 'links'>>(
    sql`select recipient as "to", subject, text, html from mail_jobs ${filter} order by due_at, ctid`,
  );
  return mails.map((mail) => ({ ...mail, links: linksIn(mail.text) }));
}

function linksIn(text: string): URL[] {
  const links: string[] = text.match(LINK) ?? [];
  return links.filter((link) => URL.canParse(link)).map((link) => new URL(link));
}
