import { type Json, type JsonMap, own } from '../../text/json.js';
import { didYouMean } from '../../text/problem.js';
import { isName } from './allow.js';
import { ExpressionError } from './error.js';

/** A map that chooses or repeats a part of a config. */
export type Directive =
  | { type: '$if'; condition: string | boolean; then: Json | undefined; else: Json | undefined }
  | { type: '$for'; names: string[]; in: Json; do: Json };

const SLIPS = new Set(['$else', '$then', '$elif', '$do', '$in', '$each']);

function allowOnly(map: JsonMap, directive: string, keys: string[]): void {
  const stray = Object.keys(map).find((key) => key !== directive && !keys.includes(key));
  if (stray === undefined) return;
  throw new ExpressionError(
    `\`${stray}\` cannot stand beside \`${directive}\`, which takes ${keys.map((key) => `\`${key}\``).join(' and ')}.`,
    didYouMean(stray, keys) ?? `To make one key optional, write the \`${directive}\` as that key's value.`,
  );
}

function readIf(map: JsonMap): Directive {
  allowOnly(map, '$if', ['then', 'else']);
  const condition = map.$if;
  if (typeof condition !== 'string' && typeof condition !== 'boolean') {
    throw new ExpressionError('`$if` takes a condition.', 'For example: `$if: parameters.level > 0`.');
  }
  if (map.then === undefined && map.else === undefined) throw new ExpressionError('`$if` needs a `then`.');
  return { type: '$if', condition, then: map.then, else: map.else };
}

function readFor(map: JsonMap): Directive {
  allowOnly(map, '$for', ['in', 'do']);
  const names = typeof map.$for === 'string' ? map.$for.split(',').map((name) => name.trim()) : [''];
  const example = 'For example: `{$for: light, in: things.lights, do: …}`.';
  if (!names.every(isName)) throw new ExpressionError('`$for` takes the name to give each item.', example);
  if (map.in === undefined || map.do === undefined) throw new ExpressionError('`$for` needs `in` and `do`.', example);
  return { type: '$for', names, in: map.in, do: map.do };
}

export function directiveOf(map: JsonMap): Directive | undefined {
  if (own(map, '$if') !== undefined) return readIf(map);
  if (own(map, '$for') !== undefined) return readFor(map);
  const slip = Object.keys(map).find((key) => SLIPS.has(key));
  if (slip === undefined) return undefined;
  throw new ExpressionError(`There is no \`${slip}\`.`, 'Write `{$if, then, else}` or `{$for, in, do}`.');
}
