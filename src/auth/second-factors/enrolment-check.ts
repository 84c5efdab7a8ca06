import type { Provider } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors/usage-error.js';
import type { OperationName } from '../mounting/account-options.js';
import type { Mount } from '../mounting/mount.js';

const WAYS_TO_ENROL: OperationName[][] = [
  ['totpBegin', 'totpConfirm'],
  ['passkeyRegisterBegin', 'passkeyRegister'],
];

/** Stops the start where accounts could sign in, must enrol, and have no operation to do it with. */
export function enrolmentCheck(mount: Mount): Provider {
  const { name, entity } = mount.options;
  const check = ({ AUTH_SECOND_FACTOR: requiredOf }: Settings, database: Database): void => {
    const hasRoles = 'role' in database.orm.getMetadata(entity).properties;
    const applies = requiredOf === 'everyone' || (requiredOf === 'admins' && hasRoles);
    if (!applies || !mount.offers('login')) return;
    if (WAYS_TO_ENROL.some((steps) => steps.every((step) => mount.offers(step)))) return;
    const needed = WAYS_TO_ENROL.map((steps) => steps.join(' and ')).join(', or ');
    throw new UsageError(
      `AUTH_SECOND_FACTOR is ${requiredOf}, but the account "${name}" could never enrol. Mount ${needed}.`,
    );
  };
  return { provide: Symbol('enrolment check'), inject: [Settings, Database], useFactory: check };
}
