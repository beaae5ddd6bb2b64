// `ha-recipes/dsl`. The first signatures are for the compiler. The last of each takes anything, as plain JavaScript
// may pass it, and hands it to code that makes the same checks when it runs.

import { recipeText } from './build.js';
import type {
  Arguments,
  Changes,
  Fields,
  ParameterTypes,
  Recipe,
  TextOptions,
  Thing,
  ThingOptions,
} from './declarations.js';
import { joinText } from './expression.js';
import { nest } from './nesting.js';
import * as nodes from './nodes.js';
import { declareParameter } from './parameter.js';
import type { Branch, Duration, Flow, Node, Operand, Step, TextExpression, Value } from './shapes.js';
import { declareThing, HOME } from './thing.js';
import type { Kinds } from './vocabulary.js';

export type { Migration, Recipe, Thing } from './declarations.js';
export type { BooleanExpression, Flow, NumberExpression, Step, TextExpression } from './shapes.js';

type Device = Exclude<keyof Kinds, 'home'>;

/** Declares something in the home that each instance chooses. */
export function thing<K extends Device>(
  name: string,
  kind: K,
  options?: ThingOptions & { multiple?: false },
): Thing<K, 'one'>;
export function thing<K extends Device>(name: string, kind: K, options: ThingOptions): Thing<K, 'many'>;
export function thing(name: unknown, kind: unknown, options?: unknown): unknown {
  return declareThing(name, kind, options);
}

/** The home as a whole: its clock, whether anybody is in, and messages to all. */
export function home(): Thing<'home', 'one'>;
export function home(): unknown {
  return HOME;
}

/** Declares a value that each instance chooses. */
export function parameter<T extends string = string>(
  name: string,
  type: 'string',
  options?: TextOptions<T>,
): TextExpression<NoInfer<T>>;
export function parameter<T extends keyof ParameterTypes>(
  name: string,
  type: T,
  options?: ParameterTypes[T][0],
): ParameterTypes[T][1];
export function parameter(name: unknown, type: unknown, options?: unknown): unknown {
  return declareParameter(name, type, options);
}

/** A tag for text with values in it: text`It is ${reading.value} degrees`. */
export function text(strings: TemplateStringsArray, ...values: (Operand<string> | Operand<number>)[]): TextExpression;
export function text(strings: unknown, ...values: unknown[]): unknown {
  return joinText(strings, values);
}

/** Starts the flow when a field changes or an event happens. Its fields are those of that moment. */
export function starter<K extends keyof Kinds, C extends keyof Changes<K>>(
  thing: Thing<K>,
  change: C,
  ...args: Arguments<Changes<K>[C]>
): Node<'starter'> & Fields<K>;
export function starter(thing: unknown, change: unknown, ...args: unknown[]): unknown {
  return nodes.starter(thing, change, args);
}

/** Starts the flow when its button, `input_button.<instance>_<flow>_start`, is pressed. */
export function manualStarter(): Node<'starter'>;
export function manualStarter(...args: unknown[]): unknown {
  return nodes.manualStarter(args);
}

/** Reads a thing: at its place in a `sequential`, or, if it has no place, wherever a field is used. */
export function stateReader<K extends keyof Kinds>(thing: Thing<K, 'one'>): Node<'stateReader'> & Fields<K>;
export function stateReader(thing: unknown): unknown {
  return nodes.stateReader(thing);
}

/** Ends the run unless the expression is true; with `forDuration`, true for that long without a break. */
export function condition(expression: Value<boolean>, options?: { forDuration?: Duration }): Node<'condition'>;
export function condition(expression: unknown, options?: unknown): unknown {
  return nodes.condition(expression, options);
}

/** Gives a thing a command. */
export function action<K extends keyof Kinds, C extends keyof Kinds[K]['commands']>(
  thing: Thing<K>,
  command: C,
  ...args: Arguments<Kinds[K]['commands'][C]>
): Node<'action'>;
export function action(thing: unknown, command: unknown, ...args: unknown[]): unknown {
  return nodes.action(thing, command, args);
}

/** Pauses the run. */
export function delayFor(duration: Duration): Node<'delayFor'>;
export function delayFor(duration: unknown): unknown {
  return nodes.pause('delayFor', duration);
}

/** Once a run has come here, the starters before it are ignored for that long. */
export function suppressFor(duration: Duration): Node<'suppressFor'>;
export function suppressFor(duration: unknown): unknown {
  return nodes.pause('suppressFor', duration);
}

/** Runs nodes one after another. Only the first may be a starter or a `select`. */
export function sequential(...steps: Step[]): Node<'sequential'>;
export function sequential(start: Node<'starter' | 'select' | 'flow'>, ...steps: Step[]): Flow;
export function sequential(...children: unknown[]): unknown {
  return nest('sequential', children);
}

/** Runs nodes at the same time, and goes on when all have finished. */
export function parallel(...branches: Branch[]): Node<'parallel'>;
export function parallel(...children: unknown[]): unknown {
  return nest('parallel', children);
}

/** Lets any of several starters start the flow, each with the nodes of its own `sequential`. */
export function select(...branches: Node<'starter' | 'flow'>[]): Node<'select'>;
export function select(...children: unknown[]): unknown {
  return nest('select', children);
}

/** The text of the recipe's YAML file. It holds the things and parameters that the flows use. */
export function buildRecipe(recipe: Recipe): string {
  return recipeText(recipe);
}
