import type { Node, Shape, ShapeMap } from './node.js';
import type { Options } from './options.js';
import type { Workshop } from './workshop.js';

/** Native triggers, and what must hold when one of them fires. */
export interface Firing {
  triggers: ShapeMap[];
  conditions?: Shape[];
  /** Whether the conditions turn so many firings away that these would push the real runs out of the traces. */
  busy?: boolean;
}

interface Block<Result> {
  /** The keys that it takes, beside those that all of its sort take. */
  keys: string[];
  compile(options: Options, workshop: Workshop): Result;
}

export type TriggerBlock = Block<Firing[]>;

/** The blocks in its `conditions` are compiled before it. */
export type ConditionBlock = Block<ShapeMap>;

export interface StepBlock extends Block<ShapeMap> {
  /** Whether the value of its key is conditions, whose blocks are then compiled before it. */
  holdsConditions?: boolean;
}

export function templateCondition(source: string): ShapeMap {
  return { condition: 'template', value_template: source };
}

export function allOf(conditions: Shape[]): ShapeMap {
  return { condition: 'and', conditions };
}

export function anyOf(conditions: Shape[]): ShapeMap {
  return { condition: 'or', conditions };
}

export function noneOf(conditions: Shape[]): ShapeMap {
  return { condition: 'not', conditions };
}

/** The keys under which a condition holds others: Home Assistant has short forms for and, or and not. */
export function nestingKeys(condition: Node): string[] {
  const isList = condition.get('condition')?.draft.type === 'list';
  return condition.keys.filter((key) => /^(conditions|and|or|not)$/.test(key) || (isList && key === 'condition'));
}

export function branch(conditions: Shape[], steps: Shape[], otherwise?: Shape[]): ShapeMap {
  // Computed, because an object with a `then` is taken for a promise by the linter.
  return Object.fromEntries([
    ['if', conditions],
    ['then', steps],
    ['else', otherwise],
  ]);
}
