import { isMap, type Json, type JsonMap, mapValues } from '../../text/json.js';
import { schedule } from './calendar.js';
import { EVENTS, eventType } from './events.js';
import type { Field } from './field.js';
import { lengthOf } from './length.js';
import { written } from './operand.js';
import { DURATION, type Primitive } from './primitives.js';
import type { Script, Type, Types } from './script.js';
import type { Start } from './start.js';
import { stateTypes } from './states/state.js';
import { triggerOf } from './states/test.js';

/** Assist refuses punctuation around words, and reads brackets and bars as patterns. */
const PHRASE: Primitive<string> = {
  parameter: { type: 'string' },
  read(field) {
    const words = field.text.replace(/^(?:ok(?:ay)?|hey),? google\b/i, '');
    const phrase = words.match(/[\p{L}\p{N}\p{M}]+(?:['’.:-][\p{L}\p{N}\p{M}]+)*/gu)?.join(' ');
    if (phrase) return phrase;
    throw field.mistake('This phrase has no words.');
  },
};

const okGoogle: Type<Start> = {
  fields: ['eventData', 'is', 'query', 'suppressFor'],
  becomes: 'a sentence for Assist',
  convert(struct, script) {
    const data = struct.get('eventData');
    if (data && data.text !== 'query') throw data.mistake('The only eventData here is query.');
    const [key, field] = struct.oneOf('is', 'query');
    if (key === 'query') script.warnings.push(field.problem('This is read as `eventData: query` with `is`.'));
    const command = field.items.map((item) => written(script.read(item, PHRASE)));
    return { trigger: { trigger: 'conversation', command } };
  },
};

export const STARTERS: Types<Start> = {
  'time.schedule': schedule,
  'assistant.event.OkGoogle': okGoogle,
  ...Object.fromEntries(Object.entries(EVENTS).map(([name, need]) => [`device.event.${name}`, eventType(need)])),
  ...stateTypes(['for', 'suppressFor'], (compare, struct, script) => {
    const field = struct.get('for');
    const length = field && lengthOf(field, script);
    return { trigger: compare((test, devices) => triggerOf(test, devices, length)) };
  }),
};

/** The trigger with more keys, in each branch if it is a choice. */
export function extended(trigger: Json, more: JsonMap): Json {
  if (!isMap(trigger)) return trigger;
  return '$if' in trigger ? mapValues(trigger, (branch) => extended(branch, more)) : { ...trigger, ...more };
}

export function startOf(struct: Field, script: Script): Start {
  const start = script.convert(struct, STARTERS, 'a starter');
  const pause = struct.get('suppressFor');
  if (!pause) return start;
  return { ...start, trigger: extended(start.trigger, { suppress_for: written(script.read(pause, DURATION)) }) };
}
