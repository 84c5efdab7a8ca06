import { ChangeReader, type Changes, missingUserName } from './changes.js';

/** The body of a POST or a PUT. What it leaves out is cleared, except `active`. */
export function changesOfResource(resource: object): Changes {
  const reader = new ChangeReader({ externalId: null, email: null, firstName: null, lastName: null });
  reader.setAll(resource);
  if (!reader.changes.userName) reader.attempt(missingUserName);
  return reader.changes;
}
