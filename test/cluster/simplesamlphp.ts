import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../support/free-port.js';

const WEB_ROOT = '/usr/share/simplesamlphp/www';
const PASSWORD = 'a password at the directory';

/** Debian's SimpleSAMLphp as an identity provider on loopback. All that it is told or stores is in a temporary folder. */
export class SimpleSamlPhp {
  url;
  private folder;
  private child;
  private ended;

  /** `people` has attributes by user name. The provider reads Airside's metadata from its URL whenever it needs it. */
  async start(metadataUrl, people) {
    if (!existsSync(WEB_ROOT)) throw new Error('SimpleSAMLphp is missing. Run: bash .ci/install-debian');
    this.folder = mkdtempSync(join(tmpdir(), 'airside-saml-'));
    this.url = `http://127.0.0.1:${await freePort()}`;
    this.configure(metadataUrl);
    const users = Object.entries(people).map(([name, attributes]) => [`${name}:${PASSWORD}`, attributes]);
    this.writePhp('authsources', 'config', {
      people: { 0: 'exampleauth:UserPass', ...Object.fromEntries(users) },
    });
    await this.launch();
  }

  async stop() {
    this.child?.kill();
    await this.ended;
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  /** Signs with `signer` from now on, and announces `next` in its metadata. `options` are SimpleSAMLphp's own. */
  host({ signer, next = undefined, options = {} }) {
    const hosted = {
      host: '__DEFAULT__',
      auth: 'people',
      privatekey: this.write('current.key', signer.privateKey),
      certificate: this.write('current.crt', signer.certificate),
      ...(next && {
        new_privatekey: this.write('next.key', next.privateKey),
        new_certificate: this.write('next.crt', next.certificate),
      }),
      NameIDFormat: 'urn:oasis:names:tc:SAML:2.0:nameid-format:persistent',
      'simplesaml.nameidattribute': 'uid',
      ...options,
    };
    this.writePhp('saml20-idp-hosted', 'metadata', { [`${this.url}/directory`]: hosted });
  }

  /** What an operator copies from the provider's metadata into the provider file. */
  async published() {
    const metadata = await (await fetch(`${this.url}/saml2/idp/metadata.php`)).text();
    const certificates = [...metadata.matchAll(/X509Certificate>([^<\s]+)</g)].map((match) => match[1]);
    return {
      issuer: /entityID="(.+?)"/.exec(metadata)[1],
      signInUrl: /SingleSignOnService Binding="[^"]+HTTP-Redirect" Location="(.+?)"/.exec(metadata)[1],
      certificates: [...new Set(certificates)],
    };
  }

  private configure(metadataUrl) {
    const folder = `${this.folder}/`;
    this.writePhp('config', 'config', {
      baseurlpath: `${this.url}/`,
      certdir: folder,
      metadatadir: folder,
      tempdir: folder,
      secretsalt: 'a salt for tests',
      timezone: 'UTC',
      'admin.checkforupdates': false,
      'enable.saml20-idp': true,
      'logging.handler': 'errorlog',
      'module.enable': { core: true, saml: true, exampleauth: true },
      'session.cookie.secure': false,
      'session.phpsession.savepath': folder,
      'metadata.sources': [{ type: 'flatfile' }, { type: 'xml', url: metadataUrl }],
    });
  }

  private async launch() {
    const args = ['-d', 'display_errors=0', '-S', new URL(this.url).host, '-t', WEB_ROOT];
    const env = { PATH: process.env.PATH, SIMPLESAMLPHP_CONFIG_DIR: this.folder };
    this.child = spawn('php', args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
    let log = '';
    let isRunning = true;
    this.child.stderr.on('data', (chunk) => (log += chunk));
    this.ended = once(this.child, 'close')
      .catch((error) => (log += error.message))
      .then(() => (isRunning = false));
    while (!log.includes('started')) {
      if (!isRunning) throw new Error(`php did not start: ${log}`);
      await sleep(50);
    }
  }

  /** The values are in a JSON file beside it, which PHP does not cache as it does code. */
  private writePhp(name, variable, values) {
    this.write(`${name}.json`, JSON.stringify(values));
    this.write(
      `${name}.php`,
      `<?php $${variable} = json_decode(file_get_contents(__DIR__ . '/${name}.json'), true);`,
    );
  }

  private write(name, content) {
    writeFileSync(join(this.folder, name), content);
    return name;
  }
}

/** One person's browser at the provider. It keeps its cookies from one visit to the next. */
export class Visitor {
  timesAsked = 0;
  private cookies = new Map();

  constructor(private readonly username) {}

  /** Signs in if it is asked to. Resolves to the form that the provider has it post to Airside. */
  async visit(url) {
    let page = await this.open(url);
    if (page.fields.AuthState) {
      this.timesAsked++;
      const form = { AuthState: page.fields.AuthState, username: this.username, password: PASSWORD };
      page = await this.open(page.url, new URLSearchParams(form));
    }
    if (!page.fields.SAMLResponse) throw new Error(`The provider sent no response: ${page.html}`);
    return { action: new URL(/<form[^>]+action="(.+?)"/.exec(page.html)[1]), fields: page.fields };
  }

  private async open(url, body?) {
    const headers = { cookie: [...this.cookies.values()].join('; ') };
    const response = await fetch(url, { method: body ? 'POST' : 'GET', body, headers, redirect: 'manual' });
    const html = await response.text();
    for (const cookie of response.headers.getSetCookie())
      this.cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
    if (response.headers.has('location')) return this.open(response.headers.get('location'));
    const inputs = [...html.matchAll(/type="hidden" name="(\w+)" value="(.*?)"/g)];
    const fields = inputs.map(([, name, value]) => [name, value.replaceAll('&amp;', '&')]);
    return { url, html, fields: Object.fromEntries(fields) };
  }
}
