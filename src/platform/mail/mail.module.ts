import { Module } from '@nestjs/common';
import { MailDrops } from './mail-drops.js';
import { MailLeases } from './mail-leases.js';
import { MailQueue } from './mail-queue.js';
import { MailTemplates } from './mail-templates.js';
import { MailWorker } from './mail-worker.js';
import { Mailbox } from './mailbox.js';
import { MailboxPage } from './mailbox-page.js';

@Module({
  providers: [MailQueue, MailTemplates, MailLeases, MailDrops, MailWorker, Mailbox, MailboxPage],
  exports: [MailQueue],
})
export class MailModule {}
