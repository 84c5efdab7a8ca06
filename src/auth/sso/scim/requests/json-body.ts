import { PayloadTooLargeException } from '@nestjs/common';
import type { HttpRequest } from '../../../../platform/http/exchange.js';
import { readBody } from '../../../../platform/http/read-body.js';
import { badRequest, ScimError } from '../scim-error.js';

export async function readJsonObject(request: HttpRequest, maxBytes: number): Promise<object> {
  let body: unknown;
  try {
    const text = await readBody(request, maxBytes);
    body = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    if (error instanceof PayloadTooLargeException) throw new ScimError(413, 'The body is too large.');
    throw badRequest('invalidSyntax', 'The body could not be read as JSON.');
  }
  if (!isObject(body)) throw badRequest('invalidSyntax', 'The body must be a JSON object.');
  return body;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** SCIM's names hold in any case. `name` is in lower case. */
export function memberOf(object: object, name: string): unknown {
  return Object.entries(object).find(([key]) => key.toLowerCase() === name)?.[1];
}

/** Entra sends `"False"`. */
export function booleanOf(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const text = typeof value === 'string' ? value.trim().toLowerCase() : '';
  return ['true', 'false'].includes(text) ? text === 'true' : undefined;
}
