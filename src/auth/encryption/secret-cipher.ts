import { Injectable } from '@nestjs/common';
import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { developmentSecret } from '../../platform/config/development-secret.js';
import { Settings } from '../../platform/config/settings.js';
import { AppError } from '../../platform/errors/app-error.js';
import type { Owner } from '../account-kind.js';

const ALGORITHM = 'aes-256-gcm';
const VERSION = 'v1';
const KEY_BYTES = 32;
const KEY_ID_BYTES = 6;
const IV_BYTES = 12;
const TAG_BYTES = 16;

interface Key {
  /** Says which key a value needs, and nothing about the key. */
  id: string;
  bytes: Buffer;
}

/**
 * Encrypts the secrets that must be read back, as `v1.<key id>.<iv>.<ciphertext>.<tag>` in base64url.
 * A value is bound to its owner, so it is of no use when copied to another row.
 */
@Injectable()
export class SecretCipher {
  private keys?: { current?: Key; all: Key[] };

  constructor(private readonly settings: Settings) {}

  get hasKey(): boolean {
    return this.keyring().current !== undefined;
  }

  encrypt(text: string, owner: Owner): string {
    const { current } = this.keyring();
    if (!current) throw new AppError('SERVICE_UNAVAILABLE', 'ENCRYPTION_KEY_MISSING');
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(ALGORITHM, current.bytes, iv).setAAD(labelOf(owner));
    const ciphertext = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    const parts = [iv, ciphertext, cipher.getAuthTag()].map((part) => part.toString('base64url'));
    return [VERSION, current.id, ...parts].join('.');
  }

  /** Null if its key is not among the settings, or the value is damaged. */
  decrypt(stored: string, owner: Owner): string | null {
    const [version, keyId, ...parts] = stored.split('.');
    const key = this.keyring().all.find(({ id }) => id === keyId);
    const [iv, ciphertext, tag] = parts.map((part) => Buffer.from(part, 'base64url'));
    if (version !== VERSION || !key || !iv || !ciphertext || !tag) return null;
    try {
      const decipher = createDecipheriv(ALGORITHM, key.bytes, iv, { authTagLength: TAG_BYTES });
      decipher.setAAD(labelOf(owner)).setAuthTag(tag);
      return Buffer.concat([decipher.update(ciphertext), decipher.final()]).toString();
    } catch {
      return null;
    }
  }

  isUnderCurrentKey(stored: string): boolean {
    const { current } = this.keyring();
    return current !== undefined && stored.startsWith(`${VERSION}.${current.id}.`);
  }

  // At first use, so that DATA_DIR need not be writable for those who never enrol.
  private keyring(): NonNullable<typeof this.keys> {
    if (this.keys) return this.keys;
    const { ENCRYPTION_KEY, ENCRYPTION_PREVIOUS_KEY, DATA_DIR, isProduction } = this.settings;
    const secret =
      ENCRYPTION_KEY ?? (isProduction ? undefined : developmentSecret(DATA_DIR, 'encryption-key'));
    const current = secret ? keyFrom(secret) : undefined;
    const previous = ENCRYPTION_PREVIOUS_KEY ? keyFrom(ENCRYPTION_PREVIOUS_KEY) : undefined;
    this.keys = { current, all: [current, previous].filter((key) => key !== undefined) };
    return this.keys;
  }
}

function keyFrom(secret: string): Key {
  const derive = (use: string, length: number): Buffer =>
    Buffer.from(hkdfSync('sha256', secret, 'airside', use, length));
  return { id: derive('key id', KEY_ID_BYTES).toString('base64url'), bytes: derive('key', KEY_BYTES) };
}

function labelOf({ kind, accountId }: Owner): Buffer {
  return Buffer.from(`${kind} ${accountId}`);
}
