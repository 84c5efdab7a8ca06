import { authenticationRequired } from '../../platform/errors/app-error.js';

export class GuardOptions {
  /** What an operation with no rule of its own is. Airside's operations all have one. */
  defaultAccess: 'signedIn' | 'public' = 'signedIn';

  /** The error for an operation that needs a session: an `AppError`, or a `GraphQLError` with `extensions.code`. */
  unauthenticatedError: (field: string) => Error = authenticationRequired;
}
