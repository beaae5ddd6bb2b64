import { digest } from '../../../text/json.js';
import { ExpressionError } from '../error.js';
import { compare } from '../operators.js';
import { Text } from '../text.js';
import { asList, asNumber, type Dict, isTrue, Missing, toJson, toText, typeName, type Value } from '../value.js';
import type { Filter } from './filter.js';

function asDict(value: Value): Dict {
  if (value instanceof Map) return value;
  throw new ExpressionError(`Expected a map, but this is ${typeName(value)}.`);
}

function itemAt(items: Value[], index: number): Value | Missing {
  const item = items.at(index);
  if (item !== undefined) return item;
  return new Missing('unknown', 'The list is empty.', () => 'Give a fallback with `| default(…)`.');
}

function sorted(input: Value): Value[] {
  return asList(input).toSorted(compare);
}

function unique(input: Value): Value[] {
  const firsts = new Map<string, Value>();
  for (const item of asList(input)) {
    const json = toJson(item);
    const key = typeof json === 'object' ? digest(json) : `${typeof json} ${json}`;
    if (!firsts.has(key)) firsts.set(key, item);
  }
  return [...firsts.values()];
}

function toList(input: Value): Value[] {
  if (input === null) return [];
  return Array.isArray(input) || input instanceof Map ? asList(input) : [input];
}

function pluck(input: Value, key: Value): Value[] {
  return asList(input).map((item) => {
    const entry = asDict(item).get(toText(key).plain);
    if (!entry) throw new ExpressionError('An item of the list lacks the key that `pluck` asks for.');
    return entry[1];
  });
}

function slice(input: Value, start: Value, end?: Value): Value {
  const bounds = [asNumber(start), end === undefined ? undefined : asNumber(end)] as const;
  return input instanceof Text ? Text.join(input.split('').slice(...bounds)) : asList(input).slice(...bounds);
}

const length: Filter = { apply: (input) => (input instanceof Text ? [...input.plain] : asList(input)).length };

export const LIST_FILTERS: Record<string, Filter> = {
  list: { apply: toList },
  length,
  count: length,
  first: { apply: (input) => itemAt(asList(input), 0) },
  last: { apply: (input) => itemAt(asList(input), -1) },
  min: { apply: (input) => itemAt(sorted(input), 0) },
  max: { apply: (input) => itemAt(sorted(input), -1) },
  sum: { apply: (input) => asList(input).reduce((total: number, item) => total + asNumber(item), 0) },
  sort: { apply: sorted },
  reverse: { apply: (input) => asList(input).toReversed() },
  unique: { apply: unique },
  select: { apply: (input) => asList(input).filter(isTrue) },
  flatten: { apply: (input) => asList(input).flat() },
  cut: { takes: [1, 2], apply: slice },
  pluck: { takes: [1, 1], apply: pluck },
  items: { apply: (input) => [...asDict(input).values()].map(([key, value]) => [key, value]) },
  values: { apply: (input) => [...asDict(input).values()].map(([, value]) => value) },
  combine: { takes: [1, 1], apply: (input, other) => new Map([...asDict(input), ...asDict(other)]) },
};
