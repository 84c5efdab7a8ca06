import { isOneAddress, MAX_EMAIL_LENGTH, normalizeEmail } from '../../auth/emails/email-address.js';
import { type RailsRow, RowRejected } from '../../platform/files/rails/rails-row.js';
import { quote } from '../../platform/files/values/value-error.js';
import type { UserShape } from '../custom/user-shape.js';
import { normalizePhone } from '../phones/phone-number.js';
import { Role, type User } from '../user.entity.js';
import { BCRYPT_HASH, type Device, liveDevices } from './device-tokens.js';

export interface DeviseUser {
  /** Not an entity, which could not be stored again after a failed flush. */
  user: Pick<User, 'id' | 'email' | 'phone'>;
  /** What the user's devices send as `uid`. */
  uid: string;
  devices: Device[];
  pendingConfirmation?: { token: string; email: string };
}

export function readDeviseUser(row: RailsRow, shape: UserShape): DeviseUser {
  const unconfirmed = normalizeEmail(row.text('unconfirmed_email') ?? '');
  const phone = normalizePhone(row.text('phone') ?? '');
  const timestamps = row.timestamps();
  const user = {
    ...timestamps,
    ...namesIn(row),
    id: row.id('id'),
    email: address(row, 'email') ?? address(row, 'uid') ?? '',
    passwordHash: row.text('encrypted_password'),
    phone: /\d/.test(phone) ? phone : null,
    // An app without Confirmable let everyone in.
    confirmedAt: row.has('confirmed_at') ? row.time('confirmed_at') : timestamps.createdAt,
    unconfirmedEmail: isOneAddress(unconfirmed) ? unconfirmed : null,
    failedAttempts: row.count('failed_attempts') ?? 0,
    lockedAt: row.time('locked_at'),
    signInCount: row.count('sign_in_count') ?? 0,
    currentSignInAt: row.time('current_sign_in_at'),
    lastSignInAt: row.time('last_sign_in_at'),
    currentSignInIp: row.text('current_sign_in_ip'),
    lastSignInIp: row.text('last_sign_in_ip'),
    role: roleIn(row, shape),
    ...addedValuesIn(row, shape),
  };
  if (!user.email) throw new RowRejected('email is missing');
  if (user.passwordHash && !BCRYPT_HASH.test(user.passwordHash))
    throw new RowRejected('encrypted_password is not a bcrypt hash');

  // Devise keeps a confirmation token after its use.
  const token = row.text('confirmation_token');
  const email = user.unconfirmedEmail ?? (user.confirmedAt ? null : user.email);
  const pendingConfirmation = token && email ? { token, email } : undefined;
  return {
    user,
    uid: normalizeEmail(row.text('uid') ?? user.email),
    devices: liveDevices(row.text('tokens')),
    pendingConfirmation,
  };
}

/** A file can give the application's own roles. It never makes an admin, who could then give any role. */
function roleIn(row: RailsRow, { addedRoles, roles }: UserShape): string {
  const text = addedRoles.length > 0 ? row.text('role') : null;
  if (text === null) return Role.USER;
  const role = text.toUpperCase().replace(/[ -]/g, '_');
  if (role === 'ADMIN')
    row.warn(`users with the role ${quote(text)} get the role USER: no import makes an admin`);
  else if (roles.includes(role)) return role;
  else row.warn(`users with the role ${quote(text)} get the role USER: it is not in \`user.roles\``);
  return Role.USER;
}

function addedValuesIn(row: RailsRow, { columns }: UserShape): object {
  const entries = columns.map((column) => [column.name, column.readFrom(row)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function address(row: RailsRow, column: string): string | null {
  const email = normalizeEmail(row.text(column) ?? '');
  if (email && (email.length > MAX_EMAIL_LENGTH || !isOneAddress(email)))
    throw new RowRejected(`${column} ${quote(email)} is not an address`);
  return email || null;
}

/** The gem's own migration has one `name`, which is split at its last space, so that `fullName` is what it was. */
function namesIn(row: RailsRow): Pick<User, 'firstName' | 'lastName'> {
  const [firstName, lastName] = [row.freeText('first_name'), row.freeText('last_name')];
  if (firstName || lastName) return { firstName, lastName };
  const [first = null, last = null] = row.text('name')?.split(/ (?=[^ ]+$)/) ?? [];
  return { firstName: first, lastName: last };
}
