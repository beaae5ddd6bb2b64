import { didYouMean } from '../../text/problem.js';
import { ExpressionError } from './error.js';
import { type Budget, ITEM_SIZE, within } from './limits.js';
import type { Expression, Reference } from './syntax.js';
import { Text } from './text.js';
import { isTrue, Missing, present, sizeOf, toText, typeName, type Value } from './value.js';

/** The names that expressions see, and who wants to know what they read. */
export interface Environment {
  globals: ReadonlyMap<string, Value>;
  budget: Budget;
  /** Told each path into `globals` that is read. */
  onRead?(path: string[]): void;
  isSecret?(path: string[]): boolean;
  /** A better account of a path that is not there. */
  explain?(path: string[]): Missing | undefined;
}

export interface Local {
  value: Value | Missing;
  secret: boolean;
}

/** The names bound by `set`, `for` and `$for`, innermost first. */
export interface Locals {
  names: Map<string, Local>;
  outer?: Locals | undefined;
}

/** The evaluation of one string of a config. */
export interface Evaluation {
  environment: Environment;
  /** Set once a secret is read: whatever the string comes to is then secret. */
  secret: boolean;
}

const NOTHING = new Missing('nothing', 'This `if` has no `else`, so it gives no value.');

/** The value, or empty text for an `if` without `else`. */
export function orEmpty(value: Value | Missing): Value {
  return value === NOTHING ? Text.of('', 'author') : present(value);
}

function lookUp(target: Value | Missing, key: Value, label: string, named: boolean): Value | Missing {
  if (target instanceof Missing) return target;
  if (Array.isArray(target) && typeof key === 'number') {
    const item = Number.isInteger(key) ? target.at(key) : undefined;
    return item === undefined ? new Missing('unknown', `${label} has no item at this index.`) : item;
  }
  const name = toText(key).plain;
  const entry = target instanceof Map ? target.get(name) : undefined;
  if (entry) return entry[1];
  const lacks = named ? `\`${name}\`` : 'such key';
  if (!(target instanceof Map)) return new Missing('unknown', `${label} is ${typeName(target)}, and has no ${lacks}.`);
  return new Missing('unknown', `${label} has no ${lacks}.`, () =>
    named ? didYouMean(name, target.keys()) : undefined,
  );
}

function findLocal(locals: Locals | undefined, name: string): Local | undefined {
  return locals && (locals.names.get(name) ?? findLocal(locals.outer, name));
}

function read({ name, keys }: Reference, locals: Locals | undefined, run: Evaluation): Value | Missing {
  const { environment } = run;
  const steps = keys.map((key) => present(compute(key, locals, run)));
  const path = [name, ...steps.map((step) => toText(step).plain)];
  environment.budget.spend(
    'work',
    path.reduce((size, step) => size + step.length, 0),
  );
  const local = findLocal(locals, name);
  if (!local) environment.onRead?.(path);
  if (local ? local.secret : environment.isSecret?.(path)) run.secret = true;
  let value = local ? local.value : environment.globals.get(name);
  if (value === undefined) {
    return new Missing('unknown', `There is no name \`${name}\`.`, () => didYouMean(name, environment.globals.keys()));
  }
  let label = name;
  for (const [index, step] of steps.entries()) {
    // Only a key that stands in the recipe is repeated in a message, and a secret's own keys are never suggested.
    const written = keys[index]?.type === 'constant';
    value = lookUp(value, step, `\`${label}\``, written && !run.secret);
    label += written ? `.${path[index + 1]}` : '[…]';
  }
  return (value instanceof Missing && !local && environment.explain?.(path)) || value;
}

/** Checks a new value against the limits, and charges for making it from `inputs`. */
function made<T extends Value | Missing>(result: T, inputs: Value[], { environment }: Evaluation): T | 0 {
  if (typeof result === 'number' && !Number.isFinite(result)) {
    throw new ExpressionError('The result is too large or is not a number.');
  }
  const size = result instanceof Missing ? 0 : sizeOf(result);
  within('value', size);
  environment.budget.spend(
    'work',
    inputs.reduce((total: number, input) => total + sizeOf(input), size),
  );
  // JSON has no negative zero.
  return result === 0 ? 0 : result;
}

export function compute(node: Expression, locals: Locals | undefined, run: Evaluation): Value | Missing {
  run.environment.budget.spend('work', ITEM_SIZE);
  const needed = (child: Expression) => present(compute(child, locals, run));
  switch (node.type) {
    case 'constant':
      return node.value;
    case 'reference':
      return read(node, locals, run);
    case 'lookup': {
      const [target, key] = [compute(node.target, locals, run), made(needed(node.key), [], run)];
      return lookUp(target, key, 'This value', node.key.type === 'constant' && !run.secret);
    }
    case 'list': {
      const items = node.items.map((item) => compute(item, locals, run));
      return made(items.filter((item) => item !== NOTHING).map(present), [], run);
    }
    case 'map': {
      const entries = node.entries.map(([key, value]) => [toText(needed(key)), compute(value, locals, run)] as const);
      const kept = entries.filter(([, value]) => value !== NOTHING);
      return made(new Map(kept.map(([key, value]) => [key.plain, [key, present(value)] as const])), [], run);
    }
    case 'filter': {
      const input = compute(node.input, locals, run);
      if (input instanceof Missing && node.filter.ifMissing) return node.filter.ifMissing(...node.args.map(needed));
      const [value, args] = [present(input), node.args.map(needed)];
      return made(node.filter.apply(value, ...args), [value, ...args], run);
    }
    case 'operation': {
      const [left, right] = [orEmpty(compute(node.left, locals, run)), orEmpty(compute(node.right, locals, run))];
      return made(node.apply(left, right), [left, right], run);
    }
    case 'and':
    case 'or': {
      const left = compute(node.left, locals, run);
      return isTrue(left) === (node.type === 'or') ? left : compute(node.right, locals, run);
    }
    case 'not':
      return !isTrue(compute(node.operand, locals, run));
    case 'choice': {
      const chosen = isTrue(compute(node.condition, locals, run)) ? node.yes : node.no;
      return chosen ? compute(chosen, locals, run) : NOTHING;
    }
  }
}
