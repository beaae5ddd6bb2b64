import type { Json } from '../../text/json.js';
import { timeBetween } from './calendar.js';
import type { Field } from './field.js';
import { lengthOf } from './length.js';
import type { Script, Type, Types } from './script.js';
import { stateTypes } from './states/state.js';
import { conditionOf } from './states/test.js';

function logical(condition: string, field: string): Type<Json> {
  return {
    fields: [field],
    becomes: `Home Assistant's \`${condition}\``,
    convert: (struct, script) => ({ condition, conditions: conditionsOf(struct.need(field), script) }),
  };
}

export const CONDITIONS: Types<Json> = {
  and: logical('and', 'conditions'),
  or: logical('or', 'conditions'),
  not: logical('not', 'condition'),
  'time.between': timeBetween,
  ...stateTypes(['for'], (compare, struct, script) => {
    const [condition, length] = [compare(conditionOf), struct.get('for')];
    return length ? { condition: 'for', for: lengthOf(length, script), conditions: [condition] } : condition;
  }),
};

export function conditionsOf(list: Field, script: Script): Json[] {
  return list.items.map((struct) => script.convert(struct, CONDITIONS, 'a condition'));
}
