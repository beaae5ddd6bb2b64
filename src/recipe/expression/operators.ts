import { ExpressionError } from './error.js';
import { Text } from './text.js';
import { asList, asNumber, equal, toText, typeName, type Value } from './value.js';

export type Operator = (left: Value, right: Value) => Value;

function arithmetic(compute: (a: number, b: number) => number): Operator {
  return (left, right) => compute(asNumber(left), asNumber(right));
}

function division(compute: (a: number, b: number) => number): Operator {
  return arithmetic((a, b) => {
    if (b === 0) throw new ExpressionError('This divides by zero.');
    return compute(a, b);
  });
}

function add(left: Value, right: Value): Value {
  if (Array.isArray(left) && Array.isArray(right)) return [...left, ...right];
  if (left instanceof Text && right instanceof Text) return Text.join([left, right]);
  if (typeof left === 'number' && typeof right === 'number') return left + right;
  throw new ExpressionError(`Cannot add ${typeName(left)} and ${typeName(right)}.`, 'Join text with `~`.');
}

/** Negative if `left` comes first. */
export function compare(left: Value, right: Value): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  if (left instanceof Text && right instanceof Text) {
    return Number(left.plain > right.plain) - Number(left.plain < right.plain);
  }
  throw new ExpressionError(`Cannot compare ${typeName(left)} with ${typeName(right)}.`);
}

export function isIn(item: Value, container: Value): boolean {
  if (container instanceof Text) return container.plain.includes(toText(item).plain);
  return asList(container).some((candidate) => equal(candidate, item));
}

/** By nunjucks' name for the node. A higher level binds tighter; the levels are Jinja's. */
export const ARITHMETIC = {
  Add: { level: 1, apply: add },
  Sub: { level: 1, apply: arithmetic((a, b) => a - b) },
  Concat: { level: 2, apply: (left, right) => Text.join([toText(left), toText(right)]) },
  Mul: { level: 3, apply: arithmetic((a, b) => a * b) },
  Div: { level: 3, apply: division((a, b) => a / b) },
  FloorDiv: { level: 3, apply: division((a, b) => Math.floor(a / b)) },
  // As in Python, the remainder has the sign of the divisor.
  Mod: { level: 3, apply: division((a, b) => (a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b)) },
  Pow: { level: 4, apply: arithmetic((a, b) => a ** b) },
} satisfies Record<string, { level: number; apply: Operator }>;

export const COMPARISONS: Record<string, Operator> = {
  '==': equal,
  '!=': (left, right) => !equal(left, right),
  '<': (left, right) => compare(left, right) < 0,
  '<=': (left, right) => compare(left, right) <= 0,
  '>': (left, right) => compare(left, right) > 0,
  '>=': (left, right) => compare(left, right) >= 0,
};
