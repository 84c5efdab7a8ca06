import { createPrivateKey, createPublicKey, type KeyObject, sign, verify } from 'node:crypto';
import { z } from 'zod';
import { UsageError } from '../errors/usage-error.js';

// Settings that hold RSA keys. They become KeyObjects, which show nothing of the key when they are logged.

const MIN_BITS = 2048;
const PEM_BLOCK = /-----BEGIN (?<label>[A-Z ]+)-----(?<body>[A-Za-z\d+/=\s]+)-----END \k<label>-----/g;
// `docker run --env-file` keeps the quotes around a value.
const BETWEEN_BLOCKS = /^[\s,"']*$/;
// In the label of PKCS #8, or in a header of PKCS #1.
const ENCRYPTED = /BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/;

export const rsaPrivateKey = settingOf(privateKeyIn);

/** Any number of keys, public or private, of which only the public halves are kept. */
export const rsaPublicKeys = settingOf((text) => pemsIn(text).map((pem) => keyOf(pem, createPublicKey)));

function settingOf<Value>(read: (text: string) => Value): z.ZodType<Value, string> {
  return z.string().transform((text, context) => {
    try {
      return read(text);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });
}

function privateKeyIn(text: string): KeyObject {
  const [pem, ...others] = pemsIn(text);
  if (others.length > 0) throw new UsageError('must hold only one key');
  if (!pem.includes('PRIVATE KEY-----')) throw new UsageError('must be a private key, not a public one');
  const key = keyOf(pem, createPrivateKey);
  if (!signsCorrectly(key)) throw new UsageError('has a damaged key: its signatures are not valid');
  return key;
}

/** Env files and dashboards turn line breaks into `\n` or spaces, so each block is written anew. */
function pemsIn(setting: string): [string, ...string[]] {
  if (ENCRYPTED.test(setting)) throw new UsageError('must not be encrypted with a passphrase');
  const text = setting.replace(/\\[rn]/g, '\n');
  const [first, ...others] = [...text.matchAll(PEM_BLOCK)].map(({ groups }) => {
    const { label, body } = groups!;
    return `-----BEGIN ${label}-----\n${body!.replace(/\s/g, '')}\n-----END ${label}-----\n`;
  });
  if (!first || !BETWEEN_BLOCKS.test(text.replace(PEM_BLOCK, ''))) {
    throw new UsageError(
      'must be PEM text from -----BEGIN to -----END, not a path (in .env, put several lines in double quotes)',
    );
  }
  return [first, ...others];
}

function keyOf(pem: string, create: (pem: string) => KeyObject): KeyObject {
  let key: KeyObject;
  try {
    key = create(pem);
  } catch {
    throw new UsageError('has a key that cannot be read: it is damaged, or not in PKCS #1, PKCS #8 or SPKI');
  }
  if (key.asymmetricKeyType !== 'rsa') throw new UsageError(`must be RSA, not ${key.asymmetricKeyType}`);
  const bits = key.asymmetricKeyDetails!.modulusLength!;
  if (bits < MIN_BITS) throw new UsageError(`must have at least ${MIN_BITS} bits, not ${bits}`);
  return key;
}

// A key with a wrong character can still be read, and nobody could then stay signed in.
function signsCorrectly(key: KeyObject): boolean {
  const message = Buffer.from('airside');
  try {
    return verify('sha256', message, createPublicKey(key), sign('sha256', message, key));
  } catch {
    return false;
  }
}
