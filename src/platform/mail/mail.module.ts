import { type DynamicModule, Module } from '@nestjs/common';
import type { Entities } from '../database/orm-options.js';
import { MailDrops } from './mail-drops.js';
import { MailJob } from './mail-job.entity.js';
import { MailLeases } from './mail-leases.js';
import { MailQueue } from './mail-queue.js';
import { MailTemplates, type Templates } from './mail-templates.js';
import { MailWorker } from './mail-worker.js';
import { Mailbox } from './mailbox.js';
import { MailboxPage } from './mailbox-page.js';

@Module({
  providers: [MailQueue, MailTemplates, MailLeases, MailDrops, MailWorker, Mailbox, MailboxPage],
  exports: [MailQueue, MailTemplates],
})
export class MailModule {
  static readonly entities: Entities = [MailJob];

  /** `MailModule` with an application's templates: by mail's name, or a folder like MAIL_TEMPLATES_DIR. */
  static withTemplates(templates: Templates | URL): DynamicModule {
    // A module of its own, because a second `MailModule` would bring a second worker.
    @Module({ imports: [MailModule], exports: [MailModule] })
    class MailTemplatesModule {
      constructor(registry: MailTemplates) {
        registry.add('application', templates);
      }
    }
    return { module: MailTemplatesModule };
  }
}
