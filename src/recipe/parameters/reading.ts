import * as z from 'zod';
import type { Json } from '../../text/json.js';
import { anyValue, cite } from '../shape.js';

export type Refusal = { ok: false; message: string; hint?: string };

/** A value that a person typed, as expressions see it; or why it cannot be read. */
export type Reading<T = Json> = { ok: true; value: T } | Refusal;

export function accept<T>(value: T): Reading<T> {
  return { ok: true, value };
}

export function refuse(message: string, hint?: string): Refusal {
  return hint === undefined ? { ok: false, message } : { ok: false, message, hint };
}

/** Refuses `input` as not being `what`, and names the cause if that is a decimal comma. */
export function refuseAs(input: Json, what: string, hint?: string): Refusal {
  if (typeof input !== 'string' || !/^\s*[+-]?\d+,\d+[^,]*$/.test(input)) {
    return refuse(`${cite(input)} is not ${what}.`, hint);
  }
  const thousands = /,\d{3}(?!\d)/.test(input) ? `, or ${input.replace(',', '')} if it separates thousands` : '';
  return refuse(
    `${cite(input)} has a comma, and numbers take a decimal point.`,
    `Write ${input.replace(',', '.')}${thousands}.`,
  );
}

/** A field of a definition that takes the same spellings as a value does, such as `min: 10s`. */
export function readingField<T>(read: (input: Json) => Reading<T>, types: string[]) {
  return anyValue.meta({ anyOf: types.map((type) => ({ type })) }).transform((input, context) => {
    const reading = read(input);
    if (reading.ok) return reading.value;
    context.addIssue({ code: 'custom', message: [reading.message, reading.hint ?? []].flat().join('\n') });
    return z.NEVER;
  });
}
