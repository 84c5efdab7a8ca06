import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readProviders } from '#app/auth/sso/providers/read-providers.js';
import { UsageError } from '#app/platform/errors/usage-error.js';
import { startApp } from '../support/app.js';
import { useProviderFiles } from '../support/sso.js';

const SECRET = 'hush-4f9a1c77e2b04d58';
const ACME = {
  id: 'acme',
  name: 'Société Acme',
  type: 'oidc',
  issuer: 'https://id.acme.example',
  clientId: 'airside',
  clientSecret: SECRET,
};
const DOMAINS = { domains: ['acme.example'] };
const GOOGLE = { issuer: 'https://accounts.google.com' };
const entra = (tenant) => ({ issuer: `https://login.microsoftonline.com/${tenant}/v2.0` });

const fileOf = useProviderFiles();

function read(content, settings = {}, given = []) {
  const SSO_FILE = fileOf(content);
  if (Buffer.isBuffer(content)) writeFileSync(SSO_FILE, content);
  return readProviders(
    { SSO_FILE, isProduction: false, PUBLIC_URL: 'https://airside.example', ...settings },
    given,
  );
}

function refusalOf(content, settings = {}, given = []) {
  try {
    read(content, settings, given);
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).not.toContain('hush');
    return error.message;
  }
  throw new Error('Expected a refusal');
}

test('a bad file stops the start, with all its problems', async () => {
  const SSO_FILE = fileOf([
    { ...ACME, clientId: undefined },
    { ...ACME, id: 'beta', issuer: SECRET },
  ]);
  await expect(startApp({ SSO_FILE })).rejects.toThrow(
    /entry 1 \("acme"\): clientId is missing\n.*entry 2 \("beta"\): issuer must be a URL/,
  );
});

describe('an entry', () => {
  test.each([
    [{ type: 'ldap' }, 'type must be oidc or saml'],
    [{ name: ' ' }, 'name must not be blank'],
    [{ clientSecret: undefined }, 'clientSecret is missing'],
    [{ clientSecret: [SECRET] }, 'clientSecret must be text'],
    [{ client_secret: SECRET }, 'it cannot have client_secret'],
    [{ [`clientSecret: ${SECRET}`]: '' }, 'it cannot have one of its keys'],
    [{ clientAuthentication: SECRET }, 'clientAuthentication must be client_secret_basic or'],
    [{ scopes: 'email' }, 'scopes must be a list'],
    [{ issuer: 'id.acme.example' }, 'issuer must be a URL'],
    [{ issuer: 'http://id.acme.example' }, 'issuer must be a URL that starts with https://'],
    [{ issuer: 'http://127.0.0.1.acme.example' }, 'issuer must be a URL that starts with https://'],
    [{ issuer: `https://airside:${SECRET}@id.acme.example` }, 'issuer must be a URL'],
    [{ issuer: `${ACME.issuer}/.well-known/openid-configuration` }, 'issuer must be the issuer alone'],
    [{ issuer: `${ACME.issuer}?key=${SECRET}` }, 'issuer must be the issuer alone'],
    [entra('common'), 'issuer must have the ID of your Entra tenant'],
    [entra('Organizations'), 'issuer must have the ID of your Entra tenant'],
    [entra('{tenantid}'), 'issuer must have the ID of your Entra tenant'],
    [{ ...GOOGLE, ...DOMAINS }, 'requiredClaims.hd must name your Google Workspace domains'],
    [{ issuer: ' https://Accounts.Google.com/', ...DOMAINS }, 'requiredClaims.hd must name'],
    [{ ...GOOGLE, ...DOMAINS, requiredClaims: { hd: [] } }, 'requiredClaims.hd'],
    [{ domains: 'acme.example' }, 'domains must be a list'],
    [{ domains: ['@acme.example'] }, 'domains.0 must be a domain'],
    [{ required: 'true' }, 'required must be true or false'],
    [{ claims: { mail: 'upn' } }, 'claims cannot have mail'],
    [{ role: { values: {} } }, 'role.claim is missing'],
    [{ scimToken: 'hush' }, 'scimToken must be at least 16'],
    [{ scimToken: 'hush-hush-contraseña' }, 'scimToken must have only printable ASCII'],
  ])('with %j is refused: %s', (change, problem) => {
    expect(
      refusalOf([
        { ...ACME, id: 'good' },
        { ...ACME, ...change },
      ]),
    ).toContain(`SSO_FILE, entry 2 ("acme"): ${problem}`);
  });

  test.each([
    GOOGLE,
    { ...GOOGLE, ...DOMAINS, requiredClaims: { hd: 'acme.example' } },
    entra('aaaabbbb-0000-cccc-1111-dddd2222eeee'),
    { issuer: 'https://id.acme.example/common' },
    { issuer: 'http://localhost:8080' },
  ])('with %j is taken', (change) => {
    expect(read([{ ...ACME, ...change }])).toMatchObject([{ issuer: change.issuer }]);
  });

  test('loses the spaces around pasted values', () => {
    const pasted = { issuer: `${ACME.issuer} `, clientId: ' airside', clientSecret: `${SECRET}\n` };
    expect(read([{ ...ACME, ...pasted }])).toMatchObject([ACME]);
  });

  test('without a usable id is named by its place', () => {
    expect(refusalOf([{ ...ACME, id: `${SECRET}/` }])).toContain('entry 1: id must be');
    expect(refusalOf([ACME, SECRET, null])).toMatch(
      /entry 2: it must be an object\n.*entry 3: it must be an object/,
    );
  });

  test('of the option is checked too, and joins those of the file', () => {
    expect(read([ACME], {}, [{ ...ACME, id: 'beta' }]).map(({ id }) => id)).toEqual(['acme', 'beta']);
    expect(refusalOf([], {}, [{ ...ACME, name: 7 }])).toContain('`sso`, entry 1 ("acme"): name must be text');
    expect(refusalOf([ACME], {}, [ACME])).toContain('"acme": two providers have this id');
  });

  test.each([
    [{ required: true }, {}, '"acme": required needs domains'],
    [{ scimToken: SECRET }, {}, '"acme": scimToken needs domains'],
    [{ scimToken: SECRET, ...DOMAINS }, { scimToken: SECRET, ...DOMAINS }, 'the same scimToken'],
    [
      DOMAINS,
      { required: true, ...DOMAINS },
      '"acme": it cannot speak for acme.example, for which "beta" is required',
    ],
  ])('with %j, beside one with %j, is refused', (first, second, problem) => {
    expect(
      refusalOf([
        { ...ACME, ...first },
        { ...ACME, id: 'beta', ...second },
      ]),
    ).toContain(problem);
  });
});

test('production refuses HTTP, even on loopback', () => {
  const isProduction = true;
  expect(refusalOf([{ ...ACME, issuer: 'http://127.0.0.1:8080' }], { isProduction })).toContain(
    '("acme"): issuer must be a URL that starts with https://,',
  );
  expect(refusalOf([ACME], { isProduction, PUBLIC_URL: 'http://airside.example' })).toContain(
    'PUBLIC_URL must',
  );
});

describe('the file', () => {
  const json = JSON.stringify([ACME], null, 2);
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  test.each([
    ['UTF-8 with a byte order mark and CRLF', `\ufeff${json.replaceAll('\n', '\r\n')}`],
    ['UTF-16LE', utf16(`\ufeff${json}`)],
    ['UTF-16BE', utf16(`\ufeff${json}`).swap16()],
    ['UTF-16LE without a mark', utf16(json)],
    ['UTF-16BE without a mark', utf16(json).swap16()],
  ])('may be %s', (_encoding, content) => {
    expect(read(content)).toMatchObject([ACME]);
  });

  test.each([
    ['in a code page', Buffer.from(json, 'latin1'), 'saved as UTF-8, which line 4 is not'],
    ['empty', '\n', 'SSO_FILE is empty'],
    ['one entry alone', JSON.stringify(ACME), 'SSO_FILE must be a list'],
    ['without quotes around a secret', json.replace(`"${SECRET}"`, SECRET), 'SSO_FILE is not valid JSON'],
    ['short of a comma', json.replace('"airside",', '"airside"'), 'not valid JSON, at line 8'],
  ])('is refused if it is %s', (_what, content, problem) => {
    expect(refusalOf(content)).toContain(problem);
  });

  test('must be named by its path', () => {
    expect(refusalOf([], { SSO_FILE: JSON.stringify([ACME]) })).toContain('must be the path of a file');
  });
});
