import type { HttpException } from '@nestjs/common';
import type { DescribedProblem } from '../../i18n/catalogue.js';

const CODE_BY_STATUS: Record<number, string> = {
  401: 'UNAUTHENTICATED',
  403: 'FORBIDDEN',
  404: 'NOT_FOUND',
  409: 'CONFLICT',
  410: 'NOT_FOUND',
  429: 'RATE_LIMITED',
};

/** For a message that names no field. */
const WHOLE_INPUT = 'input';

// Nest puts the path of a nested object before its messages: "stops.0." in "stops.0.code must be a string".
const PARENTS = String.raw`(?<parents>(?:[\w$]+\.)*)`;
const NAME = String.raw`(?<name>[\w$]+)`;
const EACH = '(?:each value in )?';
const MESSAGE_FORMS = [
  // "property colour should not exist"
  `property ${NAME} should not exist`,
  // "minimal allowed date for startsAt is …"
  `(?:minimal|maximal) allowed date for ${EACH}${NAME} is `,
  // "title must be a string", "each value in tags should not be empty", "nested property stop must be …"
  `${EACH}(?:nested property |All )?${NAME}(?:'s \\w+(?: length)?)? (?:must|should|is not) `,
  // "title: Too small", from StandardSchemaValidationPipe
  `${NAME}: `,
  // "stop.Give a code", a nested field's custom message
  `${NAME}\\.\\p{L}`,
].map((form) => new RegExp(`^${PARENTS}${form}`, 'u'));

export function codeOf(exception: HttpException): string {
  return CODE_BY_STATUS[exception.getStatus()] ?? 'BAD_USER_INPUT';
}

/** The problems that a validation pipe has found, or undefined for any other exception. */
export function problemsOf(exception: HttpException): DescribedProblem[] | undefined {
  if (codeOf(exception) !== 'BAD_USER_INPUT') return undefined;
  const { message } = Object(exception.getResponse()) as { message?: unknown };
  if (isMessageList(message)) return message.map((text) => problem(fieldNamedIn(text), text));
  if (!isGrouped(message)) return undefined;
  return Object.entries(message).flatMap(([field, texts]) => texts.map((text) => problem(field, text)));
}

function problem(field: string, message: string): DescribedProblem {
  return { field, reason: 'INVALID_VALUE', message };
}

/** The pipe's default format keeps only the messages, so the field is read from them. */
function fieldNamedIn(message: string): string {
  for (const form of MESSAGE_FORMS) {
    const groups = form.exec(message)?.groups;
    if (groups) return `${groups.parents}${groups.name}`;
  }
  return WHOLE_INPUT;
}

function isMessageList(value: unknown): value is string[] {
  return Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'string');
}

/** `errorFormat: 'grouped'` gives the messages by field. */
function isGrouped(value: unknown): value is Record<string, string[]> {
  if (typeof value !== 'object' || value === null) return false;
  const groups = Object.values(value);
  return groups.length > 0 && groups.every(isMessageList);
}
