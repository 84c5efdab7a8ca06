import type { RequiredEntityData } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import type { Owner } from '../../auth/account-kind.js';
import { SecretCipher } from '../../auth/encryption/secret-cipher.js';
import { Mount } from '../../auth/mounting/mount.js';
import { latestAcceptedStep } from '../../auth/totp/one-time-codes.js';
import type { TotpFactor } from '../../auth/totp/totp-factor.entity.js';
import { Settings } from '../../platform/config/settings.js';
import { type RailsRow, RowRejected } from '../../platform/files/rails/rails-row.js';
import { readBoolean } from '../../platform/files/values/text.js';
import { UserShape } from '../custom/user-shape.js';
import { BCRYPT_HASH } from './device-tokens.js';
import { OtpSecrets, unreadable } from './otp-secrets.js';

export const TWO_FACTOR_COLUMNS = `otp_required_for_login otp_secret consumed_timestep otp_backup_codes
  encrypted_otp_secret encrypted_otp_secret_iv encrypted_otp_secret_salt`.split(/\s+/);

const SECRET_COLUMNS = ['otp_secret', 'encrypted_otp_secret'];
// What stands between the items of `{a,b}`, of `["a","b"]`, and of YAML's `--- - "a" - "b"`. A hash has none of it.
const LIST_SYNTAX = /[\s"',[\]{}-]+/;
const END_OF_YAML = '...';

export type ImportedFactor = RequiredEntityData<TotpFactor>;

/** Reads the columns of devise-two-factor, versions 4 to 6. */
@Injectable()
export class TwoFactorColumns {
  private readonly secrets: OtpSecrets;
  private readonly secretColumns: string[];

  constructor(
    private readonly cipher: SecretCipher,
    private readonly settings: Settings,
    private readonly mount: Mount,
    { columns }: UserShape,
  ) {
    // An application that adds such a column keeps its own secrets.
    this.secretColumns = SECRET_COLUMNS.filter(
      (name) => !columns.some(({ columnName }) => columnName === name),
    );
    this.secrets = new OtpSecrets(settings);
  }

  /** Undefined for a user who signs in without one. A secret alone may be an enrolment that was never finished. */
  factorIn(row: RailsRow, owner: Owner): ImportedFactor | undefined {
    if (!this.isRequired(row)) return undefined;
    if (!this.cipher.hasKey) throw unreadable('ENCRYPTION_KEY is not set');
    const secret = this.cipher.encrypt(this.secrets.of(row), owner);
    if (!this.settings.ENCRYPTION_KEY)
      row.warn(
        'ENCRYPTION_KEY is not set, so second factors are stored under the development key in DATA_DIR',
      );
    if (!this.mount.offers('completeLogin'))
      row.warn(
        '`only` or `skip` leaves out completeLogin, and users with a second factor cannot sign in without it',
      );
    // A step from a clock that ran ahead would refuse every code until that time.
    const lastStep = Math.min(row.count('consumed_timestep') ?? 0, latestAcceptedStep());
    return { ...owner, secret, lastStep, recoveryCodes: backupCodesIn(row), enabledAt: new Date() };
  }

  private isRequired(row: RailsRow): boolean {
    if (row.has('otp_required_for_login')) return row.parsed('otp_required_for_login', readBoolean) ?? false;
    if (!this.secretColumns.some((name) => row.text(name))) return false;
    throw new RowRejected(
      'it has the secret of a second factor, and no column otp_required_for_login to say if that is in use',
    );
  }
}

function backupCodesIn(row: RailsRow): string[] {
  const items = row.text('otp_backup_codes')?.split(LIST_SYNTAX) ?? [];
  const hashes = items.filter((item) => item !== '' && item !== END_OF_YAML);
  if (!hashes.every((hash) => BCRYPT_HASH.test(hash)))
    throw new RowRejected('otp_backup_codes is not a list of bcrypt hashes');
  return hashes;
}
