import type { Fields } from './config/fields.js';
import { refuse } from './config/node.js';
import { jinja, operand, type Value } from './lambda/value.js';
import { NUMBER, optionValue } from './option.js';
import type { Scope } from './scope.js';

/** ESPHome's `above` and `below`, which both include their limit. */
export function limitsOf(fields: Fields, scope: Scope): (Value | undefined)[] {
  const [low, high] = ['above', 'below'].map((key) => fields.read(key, (node) => optionValue(node, scope, NUMBER)));
  if (!low && !high) refuse(fields.node, `${fields.owner} needs above or below.`);
  if (Number(low?.constant) > Number(high?.constant)) refuse(fields.node, 'No value is both above and below these.');
  return [low, high];
}

export function inRange(value: Value, fields: Fields, scope: Scope): Value {
  const [low, high] = limitsOf(fields, scope);
  const parts = [low, value, high].flatMap((part) => (part ? operand(part, 'sum') : []));
  return jinja('bool', 'comparison', parts.join(' <= '));
}
