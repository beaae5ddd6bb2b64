import { isMap, type Json } from '../text/json.js';
import { accept, type Reading, refuseAs } from './parameters/reading.js';

/** What a thing's value can be. */
export type Ids = string | string[] | null;

export function isIds(value: Json): value is Ids {
  return value === null || [value].flat().every((item) => typeof item === 'string');
}

/**
 * Reads a thing that is a blueprint's input. Home Assistant hands such a value to the blueprint unchecked, and
 * blueprints tell `''` from `[]` and one id from a list of one, so it stays as it is written.
 */
export function readInputThing(input: Json, hasDefault: boolean, expects: string): Reading<Ids> {
  if (isMap(input) && Object.keys(input).length === 0) return accept(hasDefault ? [] : null);
  if (isIds(input)) return accept(input);
  // A device id may be all digits.
  const items = [input].flat().map((item) => (typeof item === 'number' ? String(item) : item));
  const ids = Array.isArray(input) ? items : (items[0] ?? null);
  return isIds(ids) ? accept(ids) : refuseAs(input, expects);
}
