import type { Path } from '../../text/json.js';

/** A fault in an expression. Its text names types and never values, because a value may be a secret. */
export class ExpressionError extends Error {
  readonly hint: string | undefined;

  constructor(message: string, hint?: string) {
    super(message);
    this.hint = hint;
  }
}

/** A fault, and the value of the config that it stands in. */
export interface Fault {
  path: Path;
  message: string;
  hint?: string;
}

export function faultAt(path: Path, error: unknown): Fault {
  if (!(error instanceof ExpressionError)) throw error;
  return { path, message: error.message, ...(error.hint === undefined ? {} : { hint: error.hint }) };
}
