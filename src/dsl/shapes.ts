// The types of values and nodes, as authors see them. Their brands exist only for the compiler.

declare const valueType: unique symbol;
declare const nodeType: unique symbol;

/** A value that is known only to an instance, or only when the flow runs. */
export interface Value<T> {
  readonly [valueType]: T;
}

export type Operand<T> = T | Value<T>;

/** Seconds, text such as `1h 30min`, or a `duration` parameter. */
export type Duration = number | string | Value<{ duration: true }>;
/** Text such as `22:00` or `sunset - 30min`, or a `time` parameter. */
export type Time = string | Value<{ time: true }>;
/** Text such as `weekdays 7:30`, `sunset` or a cron expression, or a `schedule` or `time` parameter. */
export type Schedule = Time | Value<{ schedule: true }>;
/** Text such as `red`, `#ffb060` or `2700K`, or a `color` parameter. */
export type Color = string | Value<{ color: true }>;

interface Comparable<T> extends Value<T> {
  equals(other: Operand<T>): BooleanExpression;
  notEquals(other: Operand<T>): BooleanExpression;
}

export interface BooleanExpression extends Comparable<boolean> {
  and(other: Value<boolean>, ...more: Value<boolean>[]): BooleanExpression;
  or(other: Value<boolean>, ...more: Value<boolean>[]): BooleanExpression;
  not(): BooleanExpression;
}

export interface NumberExpression extends Comparable<number> {
  greaterThan(other: Operand<number>): BooleanExpression;
  greaterThanOrEquals(other: Operand<number>): BooleanExpression;
  lessThan(other: Operand<number>): BooleanExpression;
  lessThanOrEquals(other: Operand<number>): BooleanExpression;
  /** Both limits are included. */
  between(low: Operand<number>, high: Operand<number>): BooleanExpression;
  plus(other: Operand<number>): NumberExpression;
  minus(other: Operand<number>): NumberExpression;
  times(other: Operand<number>): NumberExpression;
  dividedBy(other: Operand<number>): NumberExpression;
}

export interface TextExpression<T extends string = string> extends Comparable<T> {
  isOneOf(first: Operand<T>, ...more: Operand<T>[]): BooleanExpression;
}

/** The present time of day in the home. */
export interface Clock {
  /** From `start` until just before `end`, also across midnight. */
  between(start: Time, end: Time): BooleanExpression;
  /** From then until midnight. */
  after(time: Time): BooleanExpression;
  /** From midnight until just before then. */
  before(time: Time): BooleanExpression;
}

export type ExpressionOf<T> = [T] extends [boolean]
  ? BooleanExpression
  : [T] extends [number]
    ? NumberExpression
    : [T] extends [string]
      ? TextExpression<T>
      : T;

export interface Node<Type extends string> {
  readonly [nodeType]: Type;
}

/** A `sequential` that begins with a starter or a `select`. */
export type Flow = Node<'flow'>;

/** What may stand in a `parallel`. */
export type Branch = Node<'action' | 'condition' | 'delayFor' | 'sequential'>;

/** What may follow the start of a flow. */
export type Step = Branch | Node<'stateReader' | 'parallel' | 'suppressFor'>;
