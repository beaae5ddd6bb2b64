import { isMap, type Json, type JsonMap, own } from '../text/json.js';

function isCondition(condition: Json): boolean {
  if (!isMap(condition)) return false;
  const { field, operator = 'eq', value, ...rest } = condition;
  const isScalar = (item: Json | undefined) => item !== undefined && typeof item !== 'object';
  const fits = {
    eq: isScalar(value),
    in: Array.isArray(value) && value.every(isScalar),
    exists: value === undefined,
  };
  return (
    typeof field === 'string' &&
    Object.keys(rest).length === 0 &&
    own(fits, String(operator).replace(/^not_/, '')) === true
  );
}

/** Whether Home Assistant takes this for an input's `visible`. */
export function isVisibility(visible: Json): boolean {
  return typeof visible === 'boolean' || [visible].flat().every(isCondition);
}

/** To Python, true is 1. */
function same(a: Json | undefined, b: Json): boolean {
  return (typeof a === 'boolean' ? Number(a) : a) === (typeof b === 'boolean' ? Number(b) : b);
}

function holds(condition: Json, values: ReadonlyMap<string, Json>): boolean {
  if (!isMap(condition)) return condition !== false;
  const actual = values.get(String(condition.field)) ?? null;
  const operator = String(condition.operator ?? 'eq');
  const matches = operator.endsWith('exists')
    ? actual !== null && actual !== ''
    : [condition.value].flat().some((value) => same(value, actual));
  return matches !== operator.startsWith('not_');
}

/** The inputs of a blueprint whose `visible` does not hold. As in Home Assistant, a hidden input then reads as unset. */
export function hiddenInputs(inputs: Record<string, { visible?: Json[] }>, given: JsonMap): string[] {
  const values = new Map(Object.entries(given));
  const hidden = new Set<string>();
  for (let before = -1; before < hidden.size; ) {
    before = hidden.size;
    for (const [name, { visible = [] }] of Object.entries(inputs)) {
      if (visible.every((condition) => holds(condition, values))) continue;
      hidden.add(name);
      values.delete(name);
    }
  }
  return [...hidden];
}
