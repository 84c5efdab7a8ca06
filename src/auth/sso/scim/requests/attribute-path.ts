export const USER_SCHEMA = 'urn:ietf:params:scim:schemas:core:2.0:User';

const OWN_PREFIX = `${USER_SCHEMA.toLowerCase()}:`;
const NAME = String.raw`[a-z$][\w-]*`;
// emails[type eq "work"].value
const PATH = new RegExp(String.raw`^(?<parent>${NAME})(\[(?<filter>.+)\])?(?<child>\.${NAME})?$`, 'i');

export interface AttributePath {
  /** In lower case, without the filter: `emails.value`. An extension's attribute keeps its URN. */
  name: string;
  /** What is between the brackets. */
  filter?: string;
}

export function parsePath(given: string): AttributePath | undefined {
  const text = given.trim();
  const lowered = text.toLowerCase();
  const isPrefixed = lowered.startsWith(OWN_PREFIX);
  if (!isPrefixed && lowered.startsWith('urn:')) return { name: lowered };

  const parts = PATH.exec(isPrefixed ? text.slice(OWN_PREFIX.length) : text)?.groups;
  if (!parts) return undefined;
  const { parent, filter, child = '' } = parts;
  return { name: `${parent}${child}`.toLowerCase(), filter };
}
