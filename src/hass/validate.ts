import * as z from 'zod';
import type { DesiredObject } from '../plan/desired.js';
import type { JsonMap } from '../text/json.js';
import { didYouMean } from '../text/problem.js';
import { type Hass, jsonMap } from './connection.js';
import { adapterFor } from './kinds/index.js';
import { actionsIn } from './kinds/steps.js';

export interface Objection {
  object: DesiredObject;
  message: string;
  hint?: string | undefined;
  /** The action that does not exist, if that is the objection. */
  action?: string;
}

const verdictSchema = z.record(z.string(), z.object({ valid: z.boolean(), error: z.string().nullable() }));
const servicesSchema = z.record(z.string(), jsonMap);

/** Asks Home Assistant, without writing, what it would not take. `coming` are the actions that the plan brings. */
export async function objectionsTo(
  hass: Hass,
  objects: DesiredObject[],
  coming: (action: string) => boolean,
): Promise<Objection[]> {
  if (objects.length === 0) return [];
  const [missing, ...invalid] = await Promise.all([
    missingActions(hass, objects, coming),
    ...objects.map((it) => invalidSteps(hass, it)),
  ]);
  return [...invalid.flat(), ...(missing ?? []), ...(await refusals(hass, objects))];
}

async function invalidSteps(hass: Hass, object: DesiredObject): Promise<Objection[]> {
  const { triggers, conditions, actions, sequence } = object.form.compared;
  const parts = Object.entries({ triggers, conditions, actions: actions ?? sequence });
  const steps: JsonMap = Object.fromEntries(parts.flatMap(([name, part]) => (part ? [[name, part]] : [])));
  if (Object.keys(steps).length === 0) return [];
  const verdicts = Object.entries(await hass.ask(verdictSchema, 'validate_config', steps));
  return verdicts
    .filter(([, { valid }]) => !valid)
    .map(([part, { error }]) => ({
      object,
      message: `Home Assistant does not accept its ${part}: ${error}`,
      hint: 'Correct the recipe or the override.',
    }));
}

async function missingActions(
  hass: Hass,
  objects: DesiredObject[],
  coming: (action: string) => boolean,
): Promise<Objection[]> {
  const used = objects.flatMap((object) =>
    [...new Set(actionsIn(object.form.compared))].map((action) => ({ object, action })),
  );
  if (used.length === 0) return [];
  const services = Object.entries(await hass.ask(servicesSchema, 'get_services'));
  const known = new Set(services.flatMap(([domain, names]) => Object.keys(names).map((name) => `${domain}.${name}`)));
  return used
    .filter(({ action }) => !known.has(action) && !coming(action))
    .map(({ object, action }) => ({
      object,
      action,
      message: `The action ${action} does not exist in Home Assistant.`,
      hint: didYouMean(action, known) ?? 'Set up the integration that provides it.',
    }));
}

async function refusals(hass: Hass, objects: DesiredObject[]): Promise<Objection[]> {
  const found: Objection[] = [];
  // All instances of a template role have the same keys, so one question serves them all.
  const asked = new Map<string, string | undefined>();
  for (const object of objects.filter(({ route }) => route === 'api')) {
    const { kind, key, config, live } = object;
    const byShape = kind.startsWith('template.');
    if (!byShape && live) continue;
    const question = byShape ? [kind, ...Object.keys(config)].join() : `${kind}:${key}`;
    if (!asked.has(question)) asked.set(question, await adapterFor(kind).refusal?.(hass, object));
    const message = asked.get(question);
    if (message) found.push({ object, message });
  }
  return found;
}
