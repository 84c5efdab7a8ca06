interface ErrorDescription {
  type: string;
  message: string;
  code?: string;
  frames?: string[];
}

// The ORM puts the failed statement, values and all, in front of the database's message.
const LEADING_STATEMENT = /^\s*(select|insert|update|delete|with)\b[^]* - /i;

/** What the log may say of an error: never its statement, parameters or row details, which can hold secrets. */
export function describeError(error: unknown): ErrorDescription {
  if (!(error instanceof Error)) return { type: typeof error, message: String(error) };
  const { code, detail } = error as { code?: string; detail?: string };
  const message = detail ? error.message.replace(` - detail: ${detail}`, '') : error.message;
  return {
    type: error.constructor.name,
    message: message.replace(LEADING_STATEMENT, ''),
    code,
    frames: error.stack?.match(/(?<=^ {4}at ).*:\d+:\d+\)?$/gm) ?? undefined,
  };
}
