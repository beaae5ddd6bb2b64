import * as z from 'zod';
import { textField } from '../recipe/fields.js';
import { readDuration } from '../recipe/parameters/duration.js';
import { accept, type Reading, readingField, refuseAs } from '../recipe/parameters/reading.js';
import { readTime } from '../recipe/parameters/time.js';
import { anyMap, anyValue } from '../recipe/shape.js';
import { isEntityId } from '../recipe/thing.js';
import { isMap, type Json, type JsonMap, mapValues } from '../text/json.js';
import { readStart } from './moment.js';

const actionField = z.string().refine(isEntityId, 'must be an action.\nWrite one such as light.turn_on.');
const durationField = readingField(readDuration, ['number', 'string', 'object']);

/** An entity's `state`, with its attributes beside it. */
function readState(input: Json): Reading<JsonMap> {
  const map = isMap(input) ? input : { state: input };
  if (map.state === undefined) return accept(map);
  if (typeof map.state === 'string' || typeof map.state === 'number') return accept({ ...map, state: `${map.state}` });
  return refuseAs(map.state, 'a state', 'Write text or a number, such as on, 21.5 or unavailable.');
}

const statesField = z.record(z.string(), readingField(readState, ['string', 'number', 'object']), 'must be a map.');

/** `light.turn_on light.hall` is short for a map with an action and a target. */
function spellOut(call: unknown): unknown {
  if (typeof call !== 'string') return call;
  const [action, ...target] = call.trim().split(/[\s,]+/);
  return target.length > 0 ? { action, target } : { action };
}

const callSchema = z.preprocess(
  spellOut,
  z.strictObject({
    action: actionField,
    target: z.preprocess((one) => (typeof one === 'string' ? [one] : one), z.array(z.string()).optional()).optional(),
    data: anyMap.optional(),
  }),
);

const expectationSchema = z.strictObject({
  calls: z.array(callSchema).optional(),
  called: z.array(callSchema).min(1).optional(),
  not_called: z.array(callSchema).min(1).optional(),
  states: statesField.optional(),
});

const STEPS = {
  set: statesField,
  fire: z.preprocess(
    (event) => (typeof event === 'string' ? { event } : event),
    z.strictObject({ event: z.string().min(1), data: anyMap.default({}) }),
  ),
  call: callSchema,
  wait: durationField,
  until: readingField(readTime, ['string']),
  restart: z.preprocess(
    (down) => (typeof down === 'object' ? (down ?? {}) : { down }),
    z.strictObject({ down: durationField.default(60), set: statesField.default({}) }),
  ),
  expect: z.preprocess(
    (what) => (what === 'nothing' ? { calls: [] } : what),
    expectationSchema.refine(
      ({ states = {}, ...calls }) => Object.keys({ ...states, ...calls }).length > 0,
      'expects nothing at all.\nWrite calls, called, not_called or states; or "expect: nothing" for no call.',
    ),
  ),
};

const stepSchema = z.preprocess(
  (step) => (step === 'restart' ? { restart: {} } : step),
  z
    .strictObject(STEPS, { error: ({ code }) => (code === 'invalid_type' ? `is not a step.\n${oneOf()}` : undefined) })
    .partial()
    .refine((step) => Object.keys(step).length === 1, {
      error: () => `must do one thing.\n${oneOf()}`,
      when: ({ issues }) => issues.length === 0,
    }),
);

function oneOf(): string {
  return `Start each step with a dash and one of ${Object.keys(STEPS).join(', ')}.`;
}

const givenSchema = z.strictObject({
  time: readingField(readStart, ['string']).optional(),
  states: statesField.default({}),
  things: anyMap.default({}),
  parameters: anyMap.default({}),
  actions: z.array(actionField).default([]),
});

export const scenarioSchema = z.strictObject({
  name: textField,
  given: givenSchema.prefault({}),
  steps: z.array(stepSchema).min(1),
});

export const fileSchema = z.strictObject({ given: givenSchema.prefault({}), scenarios: z.array(anyValue).min(1) });

export type Given = z.infer<typeof givenSchema>;
export type Step = z.infer<typeof stepSchema>;
export type CallPattern = z.infer<typeof callSchema>;
export type Expectation = z.infer<typeof expectationSchema>;
/** By entity id or role. */
export type States = Record<string, JsonMap>;

export function mergeStates(under: States, over: States): States {
  return mapValues({ ...under, ...over }, (state, id) => ({ ...under[id], ...state }));
}
