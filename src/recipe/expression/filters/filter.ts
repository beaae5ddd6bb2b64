import type { Missing, Value } from '../value.js';

/** A filter (`x | name(…)`) or a test (`x is name(…)`). */
export interface Filter {
  /** The least and the most arguments, not counting the input. Default: none. */
  takes?: readonly [number, number];
  /** The result for an input that is not there. Default: an error. */
  ifMissing?(...args: Value[]): Value;
  apply(input: Value, ...args: Value[]): Value | Missing;
}
