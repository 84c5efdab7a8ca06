import { Injectable, NotFoundException, type OnModuleInit } from '@nestjs/common';
import Mustache from 'mustache';
import { type HttpReply, type HttpRequest, sendText } from '../http/exchange.js';
import { Routes } from '../http/routes.js';
import { escapeHtml } from './escape-html.js';
import { Mailbox } from './mailbox.js';

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark">
<title>Mailbox</title>
<body style="font-family: system-ui, sans-serif; max-width: 48em; margin: 2em auto; padding: 0 1em">
<h1>Mailbox</h1>
<p>Without SMTP_URL, development keeps mail here instead of sending it.</p>
{{#mails}}
<hr>
<h2>{{subject}}</h2>
<p>To {{recipient}}, {{sentAt}}</p>
<pre style="white-space: pre-wrap; overflow-wrap: anywhere">{{text}}</pre>
{{#link}}<p><a href="{{link}}">Follow the link</a></p>{{/link}}
{{/mails}}
{{^mails}}<p>No mail yet.</p>{{/mails}}
</html>`;

/** Serves `/mailbox`. The route does not exist unless the mailbox is in use. */
@Injectable()
export class MailboxPage implements OnModuleInit {
  constructor(
    private readonly mailbox: Mailbox,
    private readonly routes: Routes,
  ) {}

  onModuleInit(): void {
    if (this.mailbox.isInUse) this.routes.get('/mailbox', (request, reply) => this.show(request, reply));
  }

  private async show(request: HttpRequest, reply: HttpReply): Promise<void> {
    if (!isFromThisMachine(request)) throw new NotFoundException();
    const page = Mustache.render(PAGE, { mails: await this.mailbox.newest() }, {}, { escape: escapeHtml });
    reply.header('content-security-policy', "default-src 'none'; style-src 'unsafe-inline'");
    sendText(reply, 'text/html', page);
  }
}

// The page holds everyone's reset links, and a development server can end up behind a proxy or on a network.
function isFromThisMachine({ socket, headers }: HttpRequest): boolean {
  const isLoopback = /^(::1$|(::ffff:)?127\.)/.test(socket.remoteAddress ?? '');
  const isLocalName = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(headers.host ?? '');
  return isLoopback && isLocalName && !headers['x-forwarded-for'] && !headers.forwarded;
}
