// The types of what an author declares: things, parameters and the recipe itself.

import type { BooleanExpression, Clock, ExpressionOf, Flow, NumberExpression, Value } from './shapes.js';
import type { Kinds } from './vocabulary.js';

declare const thingType: unique symbol;

/** Something in the home, which each instance chooses for itself. */
export interface Thing<K extends keyof Kinds = keyof Kinds, Count extends 'one' | 'many' = 'one' | 'many'> {
  readonly [thingType]: { kind: K; count: Count };
}

/** The output of a starter or a state reader. */
export type Fields<K extends keyof Kinds> = {
  readonly [F in keyof Kinds[K]['fields']]: ExpressionOf<Kinds[K]['fields'][F]>;
};

/** What a starter can watch, with its arguments. */
export type Changes<K extends keyof Kinds> = Kinds[K]['events'] & {
  [F in keyof Kinds[K]['fields'] as Kinds[K]['fields'][F] extends Clock ? never : Exclude<F, 'weekday'>]: [];
};

export type Arguments<List> = List extends unknown[] ? List : never;

interface Labels {
  /** The label in a form. Default: the name, in words. */
  name?: string;
  description?: string;
  /** The heading under which a form groups it. */
  section?: string;
}

export interface ThingOptions extends Labels {
  /** The entity must have this device class, or one of these. Default: any. */
  deviceClass?: string | readonly string[];
  /** An instance gives a list. Default: false. */
  multiple?: boolean;
}

interface Plain<T> extends Labels {
  /** Without one, each instance must give a value. */
  default?: T;
}

export type Option<T> = T | { value: T; label?: string };

interface Ranged<T> extends Plain<T> {
  min?: T;
  max?: T;
  step?: T;
  options?: readonly Option<T>[];
  widget?: 'entry' | 'slider' | 'pulldown';
}

export interface TextOptions<T extends string> extends Plain<NoInfer<T>> {
  pattern?: string;
  /** The only values allowed. They become the parameter's type. */
  options?: readonly Option<T>[];
  widget?: 'entry' | 'pulldown';
}

/** The options of each type of parameter but `string`, and what it gives. */
export interface ParameterTypes {
  number: [Ranged<number> & { unit?: string }, NumberExpression];
  integer: [Ranged<number> & { unit?: string }, NumberExpression];
  angle: [Ranged<number | string>, NumberExpression];
  boolean: [Plain<boolean>, BooleanExpression];
  duration: [Ranged<number | string>, Value<{ duration: true }>];
  time: [Plain<string>, Value<{ time: true }>];
  schedule: [Plain<string>, Value<{ schedule: true }>];
  color: [Plain<string>, Value<{ color: true }>];
}

/** One step from older versions. The things and parameters that its values use are those of the older version. */
export interface Migration {
  /** The version that it reads, or a range such as `1-3`. */
  from: number | `${number}-${number}`;
  /** Default: the version after `from`. */
  to?: number;
  /** Shown with the upgrade. */
  notes?: string;
  /** New name → a constant, an old parameter, or arithmetic or `text` on old parameters. */
  parameters?: Record<string, string | number | boolean | Value<unknown>>;
  /** New name → an old thing. */
  things?: Record<string, Thing>;
  /** New role → old role, whose entity it keeps. A flow's role is its name. */
  roles?: Record<string, string>;
  /** The old things and parameters whose values are discarded on purpose. */
  drop?: readonly (Thing | Value<unknown>)[];
}

export interface FlowOptions {
  flow: Flow;
  /** What a start does while a run is under way, as in Home Assistant. Default: `parallel`. */
  mode?: 'parallel' | 'restart' | 'queued' | 'single';
  description?: string;
}

export interface Recipe {
  /** The same in all versions: lower case, digits, `-` and `_`. */
  id: string;
  /** A whole number from 1 that rises with each revision. */
  version: number;
  /** Default: the id, in words. */
  name?: string;
  description?: string;
  /** What changed in this version. */
  changes?: string;
  /** By name. Each becomes an automation, `automation.<instance>_<name>`. */
  flows: Record<string, Flow | FlowOptions>;
  migrations?: readonly Migration[];
}
