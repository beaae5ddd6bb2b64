import type { Filter } from './filters/filter.js';
import type { Operator } from './operators.js';
import type { Text } from './text.js';

/** All that an expression can be. Whatever else nunjucks parses has no form here, and so cannot run. */
export type Expression =
  | { type: 'constant'; value: null | boolean | number | Text }
  | Reference
  | { type: 'lookup'; target: Expression; key: Expression }
  | { type: 'list'; items: Expression[] }
  | { type: 'map'; entries: [Expression, Expression][] }
  | { type: 'filter'; filter: Filter; input: Expression; args: Expression[] }
  | { type: 'operation'; apply: Operator; left: Expression; right: Expression }
  | { type: 'and' | 'or'; left: Expression; right: Expression }
  | { type: 'not'; operand: Expression }
  | { type: 'choice'; condition: Expression; yes: Expression; no: Expression | undefined };

/** A name and the lookups that follow it: `things.lights[0]`. */
export interface Reference {
  type: 'reference';
  name: string;
  keys: Expression[];
}

export type Statement =
  | { type: 'source'; text: string }
  | { type: 'output'; value: Expression }
  | { type: 'set'; name: string; value: Expression }
  | { type: 'if'; condition: Expression; yes: Statement[]; no: Statement[] }
  | { type: 'for'; names: string[]; items: Expression; only?: Expression; body: Statement[]; empty: Statement[] };

/** A parsed string. One with a `result` is a whole expression, which keeps its type; its body only sets names. */
export interface Template {
  body: Statement[];
  result?: Expression;
}
