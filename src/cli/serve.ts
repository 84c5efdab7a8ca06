import { Settings } from '../platform/config/settings.js';
import { DemoData } from '../platform/database/demo-data.js';
import { UsageError } from '../platform/errors/usage-error.js';
import { Log } from '../platform/telemetry/log.js';
import { type AirsideOptions, createApp } from './create-app.js';

const POSTS_EXAMPLE = '{ posts(limit: 2) { title user { fullName } } }';
const ACCOUNTS_EXAMPLE = '{ users(limit: 2) { id fullName } }';
const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'PORT is in use by another program.',
  EACCES: 'PORT needs privileges that this user does not have.',
  EADDRNOTAVAIL: 'HOST is not an address of this machine.',
  ENOTFOUND: 'HOST is not a known name.',
  EAI_AGAIN: 'HOST is not a known name.',
};

/** Serves until SIGINT or SIGTERM, then lets the requests in flight finish. */
export async function serve(options: AirsideOptions, { demo }: { demo?: boolean }): Promise<void> {
  const app = await createApp(options);
  // The handlers stay: npm and the terminal can each send a signal, and the second must not cut the draining short.
  const stopRequested = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const settings = app.get(Settings);
  try {
    if (demo && !settings.isProduction) await app.get(DemoData).seed();
    await app.listen(settings.PORT, settings.HOST).catch((error: NodeJS.ErrnoException) => {
      const cause = LISTEN_FAILURES[error.code ?? ''];
      throw cause ? new UsageError(`Cannot listen: ${cause}`) : error;
    });
    const url = await app.getUrl();
    if (settings.isProduction) app.get(Log).info({ url }, `Airside is running at ${url}`);
    else console.log(welcome(url, settings, options));
    await stopRequested;
  } finally {
    await app.close();
  }
}

function welcome(url: string, { SMTP_URL }: Settings, { features }: AirsideOptions): string {
  const hasPosts = !features || features.includes('posts');
  const query = hasPosts ? POSTS_EXAMPLE : ACCOUNTS_EXAMPLE;
  return `
Airside is running at ${url}
${SMTP_URL ? '' : `Mail is not sent, but kept at ${url}/mailbox\n`}The API and its explorer are at ${url}/graphql. Try:

  curl ${url}/graphql -H 'content-type: application/json' -d '${JSON.stringify({ query })}'
`;
}
