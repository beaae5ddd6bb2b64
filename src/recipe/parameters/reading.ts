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

/** No duration, schedule or colour is spelled with more characters, and reading one costs memory for each. */
export const LONGEST_SPELLING = 1000;

/** Refuses `input` as not being `what`, and names the cause if that is a decimal comma or cannot be seen. */
export function refuseAs(input: Json, what: string, hint?: string): Refusal {
  const invisible = typeof input === 'string' && /\p{Cf}/u.exec(input);
  if (invisible) {
    const message = `${cite(input)} holds an invisible character at place ${invisible.index + 1}, as copying from a web page leaves.`;
    return refuse(message, 'Type the value anew.');
  }
  if (typeof input !== 'string' || input.length > LONGEST_SPELLING || !/^\s*[+-]?\d+,\d[^,]*$/.test(input)) {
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
