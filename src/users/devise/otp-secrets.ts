import { createDecipheriv, pbkdf2Sync } from 'node:crypto';
import { z } from 'zod';
import type { Settings } from '../../platform/config/settings.js';
import { type RailsRow, RowRejected } from '../../platform/files/rails/rails-row.js';

const KEY_BYTES = 32;
const TAG_BYTES = 16;
const ATTR_ENCRYPTED_ROUNDS = 2000;
const ACTIVE_RECORD_ROUNDS = 65_536;
// Rails 7.0 derived its keys with SHA-1, and data from then is still read.
const ACTIVE_RECORD_DIGESTS = ['sha256', 'sha1'];
const BASE32 = /^[A-Z2-7]{16,128}$/;

/** What Active Record Encryption stores: the payload, and headers with the IV and the tag, all in base64. */
const envelope = z.object({ p: z.string(), h: z.object({ iv: z.string(), at: z.string() }) });

interface Sealed {
  ciphertext: Buffer;
  iv: Buffer;
  tag: Buffer;
}

/** Decrypts the TOTP secrets of devise-two-factor. A secret that cannot be read rejects its row, and is never quoted. */
export class OtpSecrets {
  private activeRecordKeys?: Buffer[];

  constructor(private readonly settings: Settings) {}

  /** In base32. As in the gem, `otp_secret` wins in a table that has been upgraded and holds both. */
  of(row: RailsRow): string {
    const stored = row.text('otp_secret');
    const secret = stored ? this.fromVersion5(stored) : this.fromVersion4(row);
    const base32 = secret.toUpperCase().replace(/=+$/, '');
    if (!BASE32.test(base32)) throw unreadable('its secret is not base32');
    return base32;
  }

  private fromVersion4(row: RailsRow): string {
    const encrypted = row.text('encrypted_otp_secret');
    if (!encrypted) throw unreadable('it has no otp_secret or encrypted_otp_secret');
    const iv = row.text('encrypted_otp_secret_iv');
    const salt = row.freeText('encrypted_otp_secret_salt');
    if (!iv || !salt) throw unreadable('it has no encrypted_otp_secret_iv or encrypted_otp_secret_salt');
    const password = this.settings.DEVISE_OTP_SECRET_ENCRYPTION_KEY;
    if (!password) throw unreadable('DEVISE_OTP_SECRET_ENCRYPTION_KEY is not set');

    const saltBytes = salt.startsWith('_') ? fromBase64(salt.slice(1)) : salt;
    const key = pbkdf2Sync(password, saltBytes, ATTR_ENCRYPTED_ROUNDS, KEY_BYTES, 'sha1');
    const bytes = fromBase64(encrypted);
    const sealed = {
      ciphertext: bytes.subarray(0, -TAG_BYTES),
      tag: bytes.subarray(-TAG_BYTES),
      iv: fromBase64(iv),
    };
    const secret = decrypt(sealed, key);
    if (secret === null)
      throw unreadable('DEVISE_OTP_SECRET_ENCRYPTION_KEY does not open encrypted_otp_secret');
    return secret;
  }

  private fromVersion5(stored: string): string {
    // An export made in Rails has the secret decrypted.
    if (!stored.startsWith('{')) return stored;
    const message = envelope.safeParse(parseJson(stored)).data;
    if (!message) throw unreadable('otp_secret is not what Active Record Encryption writes');

    const sealed = {
      ciphertext: fromBase64(message.p),
      iv: fromBase64(message.h.iv),
      tag: fromBase64(message.h.at),
    };
    this.activeRecordKeys ??= this.deriveActiveRecordKeys();
    for (const key of this.activeRecordKeys) {
      const secret = decrypt(sealed, key);
      if (secret !== null) return secret;
    }
    throw unreadable('the ACTIVE_RECORD_ENCRYPTION_ settings do not open otp_secret');
  }

  private deriveActiveRecordKeys(): Buffer[] {
    const salt = this.settings.ACTIVE_RECORD_ENCRYPTION_KEY_DERIVATION_SALT;
    const passwords = [
      ...this.settings.ACTIVE_RECORD_ENCRYPTION_PRIMARY_KEY,
      ...this.settings.ACTIVE_RECORD_ENCRYPTION_DETERMINISTIC_KEY,
    ];
    if (passwords.length === 0) throw unreadable('ACTIVE_RECORD_ENCRYPTION_PRIMARY_KEY is not set');
    if (!salt) throw unreadable('ACTIVE_RECORD_ENCRYPTION_KEY_DERIVATION_SALT is not set');
    return passwords.flatMap((password) =>
      ACTIVE_RECORD_DIGESTS.map((digest) =>
        pbkdf2Sync(password, salt, ACTIVE_RECORD_ROUNDS, KEY_BYTES, digest),
      ),
    );
  }
}

export function unreadable(cause: string): RowRejected {
  return new RowRejected(`it requires a second factor, but ${cause}`);
}

/** Null for another key, or a damaged value. */
function decrypt({ ciphertext, iv, tag }: Sealed, key: Buffer): string | null {
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, iv, { authTagLength: TAG_BYTES }).setAuthTag(tag);
    return Buffer.concat([decipher.update(ciphertext), decipher.final()]).toString();
  } catch {
    return null;
  }
}

function fromBase64(text: string): Buffer {
  return Buffer.from(text, 'base64');
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
