import { badRequest } from '../scim-error.js';
import { parsePath, USER_SCHEMA } from './attribute-path.js';
import { ChangeReader, type Changes } from './changes.js';
import { isObject, memberOf } from './json-body.js';

/** The body of a PATCH, for a user who has this address. Of two operations on an attribute, the later holds. */
export function changesOfPatch(patch: object, address: string): Changes {
  const operations = memberOf(patch, 'operations');
  if (!Array.isArray(operations) || operations.length === 0)
    throw badRequest('invalidSyntax', 'Operations must be a list of one or more operations.');
  const reader = new ChangeReader({}, address);
  for (const operation of operations) reader.attempt(() => readOperation(reader, operation));
  return reader.changes;
}

function readOperation(reader: ChangeReader, operation: unknown): void {
  if (!isObject(operation)) throw badRequest('invalidSyntax', 'An operation must be an object.');
  const op = opOf(operation);
  const target = memberOf(operation, 'path') ?? '';
  const value = op === 'remove' ? null : memberOf(operation, 'value');
  if (typeof target !== 'string') throw badRequest('invalidPath', 'path must be text.');
  if (value === undefined) throw badRequest('invalidValue', `The operation ${op} needs a value.`);

  if (['', USER_SCHEMA.toLowerCase()].includes(target.toLowerCase())) {
    if (op === 'remove') throw badRequest('noTarget', 'The operation remove needs a path.');
    if (!isObject(value)) throw badRequest('invalidValue', 'Without a path, value must be an object.');
    return reader.setAll(value, op === 'add');
  }
  const path = parsePath(target);
  if (!path) throw badRequest('invalidPath', 'path must name an attribute, as name.givenName does.');
  reader.set(path, value, op === 'add');
}

function opOf(operation: object): string {
  const given = memberOf(operation, 'op');
  const op = typeof given === 'string' ? given.toLowerCase() : '';
  if (!['add', 'replace', 'remove'].includes(op))
    throw badRequest('invalidSyntax', 'op must be add, replace or remove.');
  return op;
}
