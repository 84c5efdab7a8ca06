import { UsageError } from '../errors/usage-error.js';
import { isDatabaseUnavailable } from './unavailable.js';

const REFUSALS: Record<string, string> = {
  '28000': 'the server does not accept that user',
  '28P01': 'the server does not accept that user and password',
  '3D000': 'that database does not exist',
  '42501': 'that user may not create tables',
  '42P07':
    'the database already has a table that Airside needs to create; give Airside a database of its own',
};

/** Words a failure to connect or migrate for the operator, without the URL, which holds a password. */
export function explainRefusal(error: unknown, nameOfUrl: string): unknown {
  const { code = 'no answer' } = error as { code?: string };
  const cause = REFUSALS[code] ?? (isDatabaseUnavailable(error) && `the server is not reachable (${code})`);
  return cause ? new UsageError(`Cannot use ${nameOfUrl}: ${cause}.`) : error;
}
