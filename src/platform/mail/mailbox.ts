import { Injectable } from '@nestjs/common';
import { mkdir, readdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Settings } from '../config/settings.js';
import { Log } from '../telemetry/log.js';
import type { MailTransport, OutgoingMail } from './mail-transport.js';

const SHOWN = 50;

export interface KeptMail {
  recipient: string;
  subject: string;
  text: string;
  link?: string;
  sentAt: string;
}

/** Where development keeps mail when there is no SMTP server: files in `DATA_DIR/mailbox`. */
@Injectable()
export class Mailbox implements MailTransport {
  readonly isInUse: boolean;
  private readonly folder: string;

  constructor(
    settings: Settings,
    private readonly log: Log,
  ) {
    this.isInUse = !settings.SMTP_URL && !settings.isProduction;
    this.folder = join(settings.DATA_DIR, 'mailbox');
  }

  async send({ id, recipient, subject, text }: OutgoingMail): Promise<void> {
    const link = /https?:\/\/\S+/.exec(text)?.[0];
    const mail: KeptMail = { recipient, subject, text, link, sentAt: new Date().toISOString() };
    const file = join(this.folder, `${Date.now()}-${id}`);
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writeFile(file, JSON.stringify(mail), { mode: 0o600 });
    await rename(file, `${file}.json`);
    this.log.info({ to: recipient, subject, link }, 'Mail kept in the mailbox at /mailbox');
  }

  async newest(): Promise<KeptMail[]> {
    const files = await readdir(this.folder).catch(() => []);
    const shown = files
      .filter((file) => file.endsWith('.json'))
      .sort()
      .reverse()
      .slice(0, SHOWN);
    return Promise.all(
      shown.map(async (file) => JSON.parse(await readFile(join(this.folder, file), 'utf8')) as KeptMail),
    );
  }
}
