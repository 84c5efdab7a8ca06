import { createHash, createPrivateKey, generateKeyPairSync, randomBytes, sign } from 'node:crypto';

const FLAGS = { present: 0x01, verified: 0x04, hasCredential: 0x40 };

const bytesOf = (base64url) => Buffer.from(base64url, 'base64url');
const sha256 = (data) => createHash('sha256').update(data).digest();

/** How to make a key of each algorithm, and its public half's COSE parameters (RFC 9053). */
const ALGORITHMS = {
  ES256: {
    generate: () => generateKeyPairSync('ec', { namedCurve: 'P-256' }),
    cose: ({ x, y }) => ({ 1: 2, 3: -7, [-1]: 1, [-2]: bytesOf(x), [-3]: bytesOf(y) }),
    hash: 'sha256',
  },
  ES384: {
    generate: () => generateKeyPairSync('ec', { namedCurve: 'P-384' }),
    cose: ({ x, y }) => ({ 1: 2, 3: -35, [-1]: 2, [-2]: bytesOf(x), [-3]: bytesOf(y) }),
    hash: 'sha384',
  },
  EdDSA: {
    generate: () => generateKeyPairSync('ed25519'),
    cose: ({ x }) => ({ 1: 1, 3: -8, [-1]: 6, [-2]: bytesOf(x) }),
    hash: null,
  },
  RS256: {
    generate: () => generateKeyPairSync('rsa', { modulusLength: 2048 }),
    cose: ({ n, e }) => ({ 1: 3, 3: -257, [-1]: bytesOf(n), [-2]: bytesOf(e) }),
    hash: 'sha256',
  },
};

/**
 * One passkey, and the browser around it, written apart from the server's library.
 * `JSON.stringify(passkey)` saves it, and `new SoftwarePasskey(JSON.parse(saved))` restores it.
 *
 * `create` and `get` take the server's `options` and give its `credential`. Their second argument departs from what
 * a browser would do: `origin`, `rpId`, `verified`, `counter`, `userHandle`, `clientData`, `attestation`.
 */
export class SoftwarePasskey {
  algorithm = 'ES256';
  id = randomBytes(16).toString('base64url');
  /** The private key, as a JWK. */
  key;
  userHandle;
  /** Null for one that does not count its uses, as synced passkeys do not. */
  counter = 0;

  constructor(saved = {}) {
    Object.assign(this, saved);
    this.key ??= ALGORITHMS[this.algorithm].generate().privateKey.export({ format: 'jwk' });
  }

  create(optionsJson, changes = {}) {
    const { challenge, rp, user } = JSON.parse(optionsJson);
    const { rpId = rp.id, attestation = { fmt: 'none', attStmt: {} } } = changes;
    this.userHandle = user.id;
    const id = bytesOf(this.id);
    const authData = Buffer.concat([
      this.authenticatorData(rpId, FLAGS.hasCredential, changes),
      Buffer.alloc(16),
      bigEndian(id.length, 2),
      id,
      cbor(ALGORITHMS[this.algorithm].cose(this.key)),
    ]);
    return this.credential({
      clientDataJSON: clientData('webauthn.create', challenge, rp.id, changes).toString('base64url'),
      attestationObject: cbor({ ...attestation, authData }).toString('base64url'),
      transports: ['internal'],
    });
  }

  get(optionsJson, changes = {}) {
    const options = JSON.parse(optionsJson);
    const { rpId = options.rpId, userHandle = this.userHandle } = changes;
    if (this.counter !== null) this.counter += 1;
    const authData = this.authenticatorData(rpId, 0, changes);
    const client = clientData('webauthn.get', options.challenge, options.rpId, changes);
    const key = createPrivateKey({ key: this.key, format: 'jwk' });
    const signature = sign(ALGORITHMS[this.algorithm].hash, Buffer.concat([authData, sha256(client)]), key);
    return this.credential({
      clientDataJSON: client.toString('base64url'),
      authenticatorData: authData.toString('base64url'),
      signature: signature.toString('base64url'),
      userHandle,
    });
  }

  private authenticatorData(rpId, moreFlags, { verified = true, counter = this.counter ?? 0 }) {
    const flags = FLAGS.present | (verified ? FLAGS.verified : 0) | moreFlags;
    return Buffer.concat([sha256(rpId), Buffer.of(flags), bigEndian(counter, 4)]);
  }

  private credential(response) {
    const { id } = this;
    return JSON.stringify({ id, rawId: id, type: 'public-key', response, clientExtensionResults: {} });
  }
}

function clientData(type, challenge, rpId, { origin = `https://${rpId}`, clientData: more = {} }) {
  return Buffer.from(JSON.stringify({ type, challenge, origin, crossOrigin: false, ...more }));
}

function bigEndian(number, length) {
  const bytes = Buffer.alloc(length);
  bytes.writeUIntBE(number, 0, length);
  return bytes;
}

/** As much of RFC 8949 as WebAuthn uses. An object's keys that look like integers are written as such. */
function cbor(value) {
  if (typeof value === 'number') return value < 0 ? cborHead(1, -1 - value) : cborHead(0, value);
  if (Buffer.isBuffer(value)) return Buffer.concat([cborHead(2, value.length), value]);
  if (typeof value === 'string') return Buffer.concat([cborHead(3, value.length), Buffer.from(value)]);
  if (Array.isArray(value)) return Buffer.concat([cborHead(4, value.length), ...value.map(cbor)]);
  const entries = Object.entries(value).map(([key, item]) => [Number(key) || key, item]);
  return Buffer.concat([cborHead(5, entries.length), ...entries.flat().map(cbor)]);
}

function cborHead(majorType, number) {
  const type = majorType << 5;
  if (number < 24) return Buffer.of(type | number);
  if (number < 256) return Buffer.of(type | 24, number);
  return Buffer.concat([Buffer.of(type | 25), bigEndian(number, 2)]);
}
