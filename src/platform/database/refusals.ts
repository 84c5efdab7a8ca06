import { UsageError } from '../errors/usage-error.js';
import { isDatabaseUnavailable } from './unavailable.js';
import { UnfitDatabase } from './unfit-database.js';

const UNCHECKED = 'or use sslmode=no-verify to encrypt without checking';
const UNTRUSTED = `its certificate is not from an authority that Node trusts. Add sslrootcert=/path/to/ca.pem to the URL, ${UNCHECKED}`;

const CAUSES: Record<string, string> = {
  '25006': 'it is read-only, and has migrations to run. Point the URL at the primary',
  '28P01': 'the server does not accept that user and password',
  '3D000': 'that database does not exist',
  '42501': 'that user may not create tables',
  '42P07':
    'the database already has a table that Airside needs to create; give Airside a database of its own, or a schema with ?schema=name',
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  CERT_HAS_EXPIRED: 'its certificate has expired. Renew it',
  ERR_TLS_CERT_ALTNAME_INVALID: `its certificate is for another host. Put the certificate's host name in the URL, ${UNCHECKED}`,
};

/** Words a failure to connect or migrate for the operator, without the URL, which holds a password. */
export function explainRefusal(error: unknown, nameOfUrl: string): unknown {
  const cause = causeOf(error);
  return cause ? new UsageError(`Cannot use ${nameOfUrl}: ${cause}.`) : error;
}

export function causeOf(error: unknown): string | undefined {
  if (error instanceof UnfitDatabase) return error.message;
  const { code = 'no answer', message, syscall, path } = error as NodeJS.ErrnoException;
  if (CAUSES[code]) return CAUSES[code];
  if (syscall === 'open') return `the file ${path} that it names cannot be read (${code})`;
  // Only the server's own words tell an unknown user from a rule that wants TLS, or name what a pooler refused.
  if (code === '28000') return `the server does not accept that user (${message})`;
  if (code === '08P01') return `the server refused the connection (${message})`;
  if (message === 'The server does not support SSL connections')
    return 'the server has no TLS. Turn it on there, or take sslmode out of the URL';
  return isDatabaseUnavailable(error) ? `the server is not reachable (${code})` : undefined;
}
