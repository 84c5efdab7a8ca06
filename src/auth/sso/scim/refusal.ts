import type { AppError } from '../../../platform/errors/app-error.js';
import type { Catalogue } from '../../../platform/i18n/catalogue.js';
import { badRequest, conflict, ScimError } from './scim-error.js';

/** What the rest of Airside has refused, in SCIM's form. */
export function refusalOf(error: AppError, catalogue: Catalogue): ScimError {
  const { fields, retryAfter } = error.details;
  const detail = catalogue.sentences(catalogue.localeFor(undefined), error).join(' ');
  if (fields?.some(({ reason }) => reason === 'TAKEN')) return conflict(detail);
  if (fields) return badRequest('invalidValue', detail);
  const headers = retryAfter ? { 'retry-after': String(retryAfter) } : undefined;
  return new ScimError(error.getStatus(), detail, undefined, headers);
}
