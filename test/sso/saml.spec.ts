import { AirsideModule } from 'airside';
import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { SamlProtocol } from '#app/auth/sso/saml/saml-protocol.js';
import { Log } from '#app/platform/telemetry/log.js';
import { startApp, TEST_SETTINGS, TestApp, useApp } from '../support/app.js';
import { ADAPTERS, startOwnApp } from '../support/own-app.js';
import {
  assertionFor,
  inSeconds,
  ISSUER,
  newSigner,
  requestIn,
  responseTo,
  SAML,
  sign,
} from '../support/saml.js';
import { callBack, SSO_BEGIN, SSO_COMPLETE, useProviderFiles } from '../support/sso.js';

const { PUBLIC_URL } = TEST_SETTINGS;
const TRANSIENT = `${SAML}:nameid-format:transient`;
const EMAIL_FORMAT = 'urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress';
const SIGNATURE = /<Signature .*<\/Signature>/s;

const [current, next, stranger] = await Promise.all([newSigner(), newSigner(), newSigner()]);
const bare = (pem) => pem.replace(/-----.+?-----|\s/g, '');
const newAddress = () => `${randomUUID()}@acme.example`;

const entry = (id, options = {}) => ({
  id,
  name: id,
  type: 'saml',
  issuer: ISSUER,
  signInUrl: 'https://directory.example/sso?tenant=7',
  certificates: [current.certificate],
  domains: ['acme.example'],
  ...options,
});

const fileOf = useProviderFiles();
const SSO_FILE = fileOf([
  entry('acme', { role: { claim: 'groups', values: { ADMIN: 'admins' } } }),
  entry('rolling', { certificates: [current.certificate, bare(next.certificate)] }),
  entry('staff', { claims: { subject: 'employeeNumber' } }),
  { id: 'open', name: 'Open', type: 'oidc', issuer: 'https://id.example', clientId: 'a', clientSecret: 'b' },
]);
const app = useApp({ SSO_FILE });

async function begin(provider = 'acme', client = app.guest) {
  const { url, verifier } = (await client.data(SSO_BEGIN, { provider })).begin;
  return { ...requestIn(url), url, verifier };
}

const formOf = (request, xml) => ({
  RelayState: request.relayState,
  SAMLResponse: Buffer.from(xml).toString('base64'),
});
const post = (request, xml, client = app.guest) =>
  callBack(client, new URL(request.callbackUrl), formOf(request, xml));

const signedAssertion = (request, options = {}) => sign(assertionFor(request, options), current);
/** As Entra answers: only the assertion is signed. */
const answer = (request, options = {}) => responseTo(request, signedAssertion(request, options));
/** The same, with a change to the assertion before it is signed. */
const answerWith = (request, from, to) =>
  responseTo(request, sign(assertionFor(request).replace(from, to), current));

/** Resolves to the account's row, with the new session's token. */
async function signIn(answerTo, provider = 'acme', server = app) {
  const request = await begin(provider, server.guest);
  const outcome = await post(request, answerTo(request), server.guest);
  expect(outcome).toEqual({ ssoCode: expect.any(String) });
  const { login } = await server.guest.data(SSO_COMPLETE, {
    code: outcome.ssoCode,
    verifier: request.verifier,
  });
  const [account] = await server.sql('select * from users where id = $1', [login.authenticatable.id]);
  return { ...account, ...login.credentials };
}

async function expectRefusal(answerTo, cause, { provider = 'acme', reason = 'SSO_INVALID_ANSWER' } = {}) {
  const warn = vi.spyOn(app.nest.get(Log), 'warn');
  onTestFinished(() => warn.mockRestore());
  const request = await begin(provider);
  expect(await post(request, await answerTo(request))).toEqual({ ssoError: reason });
  expect(warn.mock.lastCall[0]).toEqual({ provider, reason, cause: expect.stringContaining(cause) });
}

describe('the request', () => {
  test('names Airside, and demands no way of signing in and no format of NameID', async () => {
    const request = await begin();
    expect(request.url).toMatch(/^https:\/\/directory\.example\/sso\?tenant=7&/);
    expect(request.entityId).toBe(`${PUBLIC_URL}/sso/acme/metadata`);
    expect(request.callbackUrl).toBe(`${PUBLIC_URL}/sso/acme/callback`);
    expect(request.id).toMatch(/^_[\w-]+$/);
    // The longest that SAML allows.
    expect(request.relayState.length).toBeLessThanOrEqual(80);
    expect(request.xml).not.toMatch(/AuthnContext|Format=|ForceAuthn/);
  });

  test('from a session makes the provider ask again', async () => {
    const { accessToken } = await signIn(answer);
    expect((await begin('acme', app.guest.bearer(accessToken))).xml).toContain('ForceAuthn="true"');
  });
});

describe('signatures', () => {
  test.each([
    ['the assertion', answer],
    [
      'the response',
      (request, options) => sign(responseTo(request, assertionFor(request, options)), current),
    ],
    ['both', (request, options) => sign(answer(request, options), current)],
  ])('one on %s signs in, and covers the address', async (_name, answerTo) => {
    const email = newAddress();
    const signed = (request) => answerTo(request, { attributes: [['email', email]] });
    const account = await signIn(signed);
    expect(account.email).toBe(email);
    expect(await app.guest.bearer(account.accessToken).isSignedIn()).toBe(true);
    await expectRefusal((request) => signed(request).replace(email, newAddress()), 'Invalid signature');
  });

  test('none is refused', () =>
    expectRefusal((request) => responseTo(request, assertionFor(request)), 'is signed'));

  test('a certificate that comes with the signature is not trusted', () =>
    expectRefusal(
      (request) => responseTo(request, sign(assertionFor(request), stranger)),
      'Invalid signature',
    ));

  test.each([
    { signatureAlgorithm: 'http://www.w3.org/2000/09/xmldsig#rsa-sha1' },
    { digestAlgorithm: 'http://www.w3.org/2000/09/xmldsig#sha1' },
  ])('SHA-1 is refused: %o', (options) =>
    expectRefusal((request) => responseTo(request, sign(assertionFor(request), current, options)), 'SHA-256'),
  );

  test('during a rollover either certificate signs the same person in, and no other', async () => {
    const nameId = randomUUID();
    const by = (signer) => (request) => responseTo(request, sign(assertionFor(request, { nameId }), signer));
    const before = await signIn(by(current), 'rolling');
    expect((await signIn(by(next), 'rolling')).id).toBe(before.id);
    await expectRefusal(by(stranger), 'Invalid signature', { provider: 'rolling' });
    await expectRefusal(by(next), 'Invalid signature');
  });
});

describe('content outside the signature', () => {
  const inside = (outer, content) => outer.replace('<Subject>', `${content}<Subject>`);
  const idOf = (xml) => / ID=".+?"/.exec(xml)[0];

  test.each([
    ['before the signed one', (signed, forged) => forged + signed],
    ['after it', (signed, forged) => signed + forged],
    ['with its id', (signed, forged) => forged.replace(idOf(forged), idOf(signed)) + signed],
    ['around it', (signed, forged) => inside(forged, `<Advice>${signed}</Advice>`)],
    [
      'with the signed one in Extensions',
      (signed, forged) => `<p:Extensions>${signed}</p:Extensions>${forged}`,
    ],
    ['in its signature', (signed, forged) => signed.replace('</Signature>', `<Object>${forged}</Object>$&`)],
    ['that is signed too', (signed, forged) => signed + sign(forged, current)],
  ])('a second assertion %s is refused', (_name, wrap) =>
    expectRefusal(
      (request) => responseTo(request, wrap(signedAssertion(request), assertionFor(request))),
      'must have one assertion, and has 2',
    ),
  );

  test("an assertion with another's signature and id is refused", () =>
    expectRefusal((request) => {
      const [signed, forged] = [signedAssertion(request), assertionFor(request)];
      return responseTo(
        request,
        inside(forged.replace(idOf(forged), idOf(signed)), SIGNATURE.exec(signed)[0]),
      );
    }, 'Invalid signature'));

  test.each([
    ['in Extensions', (signed) => `<p:Extensions>${signed}</p:Extensions>`],
    [
      'in its own signature',
      (signed) =>
        SIGNATURE.exec(signed)[0].replace(
          '</Signature>',
          `<Object>${signed.replace(SIGNATURE, '')}</Object>$&`,
        ),
    ],
  ])('a signed refusal %s does not vouch for an assertion', (_name, wrap) =>
    expectRefusal((request) => {
      const refusal = sign(responseTo(request, '', 'Responder'), current);
      return responseTo(request, wrap(refusal) + assertionFor(request));
    }, 'Invalid signature'),
  );

  test('attributes in the response or in the signature are not read', async () => {
    const extra = `<AttributeStatement xmlns="${SAML}:assertion">
      <Attribute Name="groups"><AttributeValue>admins</AttributeValue></Attribute></AttributeStatement>`;
    const account = await signIn((request) =>
      responseTo(
        request,
        extra + signedAssertion(request).replace('</Signature>', `<Object>${extra}</Object>$&`),
      ),
    );
    expect(account.role).toBe('USER');
  });

  test('a comment does not cut a NameID or an address short', async () => {
    const email = newAddress();
    const named = (nameId) => (request) => answer(request, { nameId, format: EMAIL_FORMAT, attributes: [] });
    const victim = await signIn(named(email));
    const request = await begin();
    const cut = named(`${email}.evil.example`)(request).replace(email, `${email}<!---->`);
    expect(await post(request, cut)).toHaveProperty('ssoCode');
    const flows = await app.sql('select person from sso_flows where nonce = $1', [request.id.slice(1)]);
    const whole = `${victim.email}.evil.example`;
    expect(flows[0].person).toMatchObject({ subject: whole, email: whole, isVouched: false });
  });
});

describe('a signed response is refused', () => {
  const elsewhere = 'https://elsewhere.example/callback';

  test.each([
    ['from another issuer', { issuer: 'urn:example:other' }, 'Unknown SAML issuer'],
    ['for another audience', { audience: `${PUBLIC_URL}/sso/staff/metadata` }, 'audience mismatch'],
    ['for another recipient', { recipient: elsewhere }, 'Recipient must be'],
    ['before its time', { notBefore: inSeconds(3600) }, 'not yet valid'],
    ['after its time', { notOnOrAfter: inSeconds(-90) }, 'expired'],
    ['after its time for delivery', { confirmedUntil: inSeconds(-90) }, 'No valid subject confirmation'],
    ['with a transient NameID', { format: TRANSIENT }, 'claims.subject'],
    ['with an empty NameID', { nameId: '' }, 'no usable subject'],
  ])('%s', (_name, options, cause) => expectRefusal((request) => answer(request, options), cause));

  test.each([
    ['an audience', /<AudienceRestriction>.*<\/AudienceRestriction>/, '', 'no AudienceRestriction'],
    ['an issuer', ISSUER, '', 'Unknown SAML issuer'],
    ['a recipient', / Recipient=".+?"/, '', 'Recipient must be'],
    ['the id of a request', / InResponseTo=".+?"/, '', "this flow's request"],
    ['an end to its delivery', / NotOnOrAfter=".+?"/, '', 'NotOnOrAfter'],
    ['a confirmation', /<SubjectConfirmation .*<\/SubjectConfirmation>/s, '', 'no bearer confirmation'],
    ['a bearer', 'cm:bearer', 'cm:holder-of-key', 'no bearer confirmation'],
    ['a sign-in', /<AuthnStatement.+?>/, '', 'no AuthnStatement'],
  ])('without %s', (_name, from, to, cause) =>
    expectRefusal((request) => answerWith(request, from, to), cause),
  );

  test('when its only timely confirmation is for another recipient', () =>
    expectRefusal((request) => {
      const confirmation = /<SubjectConfirmation .*<\/SubjectConfirmation>/s;
      const [timely] = confirmation.exec(assertionFor(request, { recipient: elsewhere }));
      const late = assertionFor(request, { confirmedUntil: inSeconds(-90) });
      return responseTo(request, sign(late.replace(confirmation, `$&${timely}`), current));
    }, 'not valid at this time'));

  test.each([
    ['another destination', /Destination=".+?"/, `Destination="${elsewhere}"`, 'Destination must be'],
    ['no destination', /Destination=".+?"/, '', 'Destination must be'],
    ['another issuer', ISSUER, 'urn:example:other', 'Issuer must be'],
    ['another request', /InResponseTo=".+?"/, 'InResponseTo="_other"', 'another request'],
    ['no status', /<p:Status>.*<\/p:Status>/, '', 'no status'],
  ])('when it names %s around a good assertion', (_name, from, to, cause) =>
    expectRefusal((request) => sign(answer(request).replace(from, to), current), cause),
  );
});

test('clocks may differ a little', async () => {
  await signIn((request) => answer(request, { notBefore: inSeconds(45) }));
  await signIn((request) => answer(request, { notOnOrAfter: inSeconds(-5), confirmedUntil: inSeconds(-5) }));
});

test("a provider's refusal is SSO_DENIED, even with an assertion", async () => {
  const denied = { reason: 'SSO_DENIED' };
  await expectRefusal((request) => responseTo(request, '', 'Responder'), 'status:Responder', denied);
  await expectRefusal(
    (request) => responseTo(request, signedAssertion(request), 'Requester'),
    'Requester',
    denied,
  );
});

describe('flows', () => {
  test('one can end on a second server, and its response then works on neither', async () => {
    const second = await startApp(app.environment);
    const request = await begin();
    const xml = answer(request);
    expect(await post(request, xml, second.guest)).toHaveProperty('ssoCode');
    for (const { guest } of [app, second]) {
      expect(await post(request, xml, guest)).toEqual({ ssoError: 'SSO_EXPIRED' });
      expect(await post(await begin(), xml, guest)).toEqual({ ssoError: 'SSO_INVALID_ANSWER' });
    }
  });

  test("another pending flow's assertion is refused in a response that names this one", () =>
    expectRefusal(
      async (request) => responseTo(request, signedAssertion(await begin())),
      "this flow's request",
    ));

  test("another provider's assertion is refused, though the certificate is the same", () =>
    expectRefusal(async (request) => {
      const other = await begin('rolling');
      return responseTo(request, signedAssertion({ ...other, id: request.id }));
    }, 'audience mismatch'));

  test("an unsolicited response, or one at another provider's callback, gets a plain 400", async () => {
    const request = await begin();
    const form = formOf(request, answer(request));
    const send = (id, body) => app.guest.http.post(`/sso/${id}/callback`).type('form').send(body);
    await send('acme', { SAMLResponse: form.SAMLResponse })
      .expect(400)
      .expect('content-type', /text\/plain/);
    await send('acme', { ...form, RelayState: 'https://elsewhere.example' }).expect(400);
    await send('rolling', form).expect(400);
    await send('acme', form).expect(303);
  });
});

describe('bad XML', () => {
  const padded = (padding) => (request) => responseTo(request, padding + signedAssertion(request));
  const manyAttributes = Array.from({ length: 2001 }, (_, index) => `a${index}=""`).join(' ');

  test.each([
    ['nothing', () => '', 'no SAMLResponse'],
    ['text', () => 'hello', 'not well-formed'],
    ['half a response', (request) => answer(request).slice(0, 900), 'not well-formed'],
    ['another message', (request) => signedAssertion(request), 'not a SAML Response'],
    ['an entity', (request) => `<!DOCTYPE r [<!ENTITY e "text">]>${answer(request)}`, 'DOCTYPE'],
    ['no assertion', (request) => sign(responseTo(request, ''), current), 'has 0'],
    ['encryption', (request) => responseTo(request, '<EncryptedAssertion/>'), 'Turn encryption off'],
    ['too many bytes', padded(' '.repeat(140_000)), 'bytes'],
    ['too many tags', padded('<a/>'.repeat(1000)), 'tags'],
    ['too many attributes', padded(`<a ${manyAttributes}/>`), 'XML attributes'],
    ['a long namespace', padded(`<a xmlns:n="${'n'.repeat(1025)}"/>`), '1024 characters'],
  ])('%s is refused', (_name, answerTo, cause) => expectRefusal(answerTo, cause));
});

test('only so many responses wait to be verified', async () => {
  const provider = { issuer: ISSUER };
  const protocol = new SamlProtocol({ provider });
  const verify = () => protocol.verify(new URLSearchParams(), { nonce: 'n' }).catch(({ reason }) => reason);
  const reasons = await Promise.all(Array.from({ length: 150 }, verify));
  expect(reasons[0]).toBe('SSO_INVALID_ANSWER');
  expect(reasons.at(-1)).toBe('SSO_PROVIDER_UNAVAILABLE');
  await signIn(answer);
});

describe('attributes', () => {
  const entra = 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims';

  test.each([
    [`${entra}/emailaddress`, `${entra}/givenname`, `${entra}/surname`],
    ['email', 'firstName', 'lastName'],
    ['mail', 'givenName', 'sn'],
    ['urn:oid:0.9.2342.19200300.100.1.3', 'urn:oid:2.5.4.42', 'urn:oid:2.5.4.4'],
  ])('%s and its fellows fill the account, and come before the NameID', async (mail, first, last) => {
    const email = newAddress();
    const attributes = [
      [mail, email],
      [first, 'Zoë'],
      [last, 'Ek &amp; Lind'],
    ];
    const account = await signIn((request) =>
      answer(request, { attributes, nameId: newAddress(), format: EMAIL_FORMAT }),
    );
    expect(account).toMatchObject({ email, first_name: 'Zoë', last_name: 'Ek & Lind' });
  });

  test('a role is found among 300 groups, and in an attribute that is repeated', async () => {
    const groups = Array.from({ length: 300 }, () => randomUUID());
    const attributes = [
      ['email', newAddress()],
      ['groups', ...groups, 'admins'],
      ['groups', 'others'],
    ];
    expect((await signIn((request) => answer(request, { attributes }))).role).toBe('ADMIN');
  });

  test('claims.subject stands in for a transient NameID, and must then be sent', async () => {
    const numbered = (request) =>
      answer(request, {
        format: TRANSIENT,
        attributes: [
          ['employeeNumber', '7'],
          ['email', newAddress()],
        ],
      });
    expect((await signIn(numbered, 'staff')).id).toBe((await signIn(numbered, 'staff')).id);
    await expectRefusal(answer, 'no usable subject', { provider: 'staff' });
  });
});

describe('metadata', () => {
  test('only a SAML provider has it', async () => {
    await app.guest.http.get('/sso/open/metadata').expect(404);
    await app.guest.http.get('/sso/nobody/metadata').expect(404);
  });

  test.each(Object.keys(ADAPTERS))(
    "an application's own %s serves it, and takes a response",
    async (adapter) => {
      const root = (environment) => ({ imports: [AirsideModule.forRoot({ environment })] });
      const own = await startOwnApp(root, { adapter, settings: { SSO_FILE } });
      const response = await fetch(`${await own.nest.getUrl()}/sso/acme/metadata`);
      expect(response.headers.get('content-type')).toBe('application/samlmetadata+xml; charset=utf-8');
      const metadata = await response.text();
      expect(metadata).toContain(`entityID="${PUBLIC_URL}/sso/acme/metadata"`);
      expect(metadata).toContain(`HTTP-POST" Location="${PUBLIC_URL}/sso/acme/callback"`);
      expect(metadata).not.toContain('NameIDFormat');
      expect((await signIn(answer, 'acme', own)).email).toMatch(/@acme\.example$/);
    },
  );
});

describe('a bad entry stops the start', () => {
  let message;
  beforeAll(async () => {
    const elliptic = await newSigner({ name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' });
    const file = fileOf([
      entry('key', { certificates: [current.certificate, current.privateKey] }),
      entry('two', { certificates: [current.certificate + next.certificate] }),
      entry('curve', { certificates: [elliptic.certificate] }),
      entry('none', { certificates: [] }),
      entry('single', { certificates: current.certificate }),
      entry('plain', { signInUrl: 'http://directory.example/sso' }),
    ]);
    message = await new TestApp()
      .start({ ...app.environment, SSO_FILE: file })
      .catch((error) => error.message);
  });

  test.each([
    'entry 1 ("key"): certificates at position 2 must be one X.509 certificate',
    'entry 2 ("two"): certificates at position 1 must be one X.509 certificate',
    'entry 3 ("curve"): certificates at position 1 must be a certificate with an RSA key',
    'entry 4 ("none"): certificates must have at least one',
    'entry 5 ("single"): certificates must be a list',
    'entry 6 ("plain"): signInUrl must be a URL that starts with https://',
  ])('%s', (line) => expect(message).toContain(line));

  test('and no key is quoted', () => expect(message).not.toContain(bare(current.privateKey).slice(0, 40)));
});
