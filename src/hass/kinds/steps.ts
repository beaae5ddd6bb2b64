import { isMap, type Json, type JsonMap } from '../../text/json.js';

/** Keys below which stands the user's data, in which `service` or `platform` is just a word. */
const DATA_KEYS = new Set([
  'data',
  'data_template',
  'event_data',
  'event_data_template',
  'variables',
  'trigger_variables',
  'fields',
  'attributes',
  'use_blueprint',
  'metadata',
]);

const LEGACY_KEYS = new Map([
  ['service', 'action'],
  ['platform', 'trigger'],
]);

const LIST_KEYS = new Set(['triggers', 'conditions', 'actions', 'sequence']);

/** Renames the legacy keys in all steps, as Home Assistant does to some on a save or a load. */
export function withModernSteps(config: JsonMap): JsonMap {
  const visit = (value: Json): Json =>
    Array.isArray(value) ? value.map(visit) : isMap(value) ? withModernSteps(value) : value;
  const modern: JsonMap = {};
  for (const [key, value] of Object.entries(config)) {
    // The editor adds these, empty, to each step that it saves.
    if ((key === 'data' || key === 'metadata') && isMap(value) && Object.keys(value).length === 0) continue;
    const inner = DATA_KEYS.has(key) ? value : visit(value);
    modern[LEGACY_KEYS.get(key) ?? key] = LIST_KEYS.has(key) && isMap(inner) ? [inner] : inner;
  }
  return modern;
}

/** Gives `trigger`, `condition` and `action` at the top of a configuration their plural names. */
export function withPluralSections(config: JsonMap): JsonMap {
  const plural = (key: string): string => (['trigger', 'condition', 'action'].includes(key) ? `${key}s` : key);
  return Object.fromEntries(Object.entries(config).map(([key, value]) => [plural(key), value]));
}

/** The actions, such as `light.turn_on`, that a form names outright in steps that are enabled. */
export function actionsIn(value: Json): string[] {
  if (Array.isArray(value)) return value.flatMap(actionsIn);
  if (!isMap(value) || value.enabled === false) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    if (key === 'action' && typeof inner === 'string') return /^\w+\.\w+$/.test(inner) ? [inner.toLowerCase()] : [];
    return DATA_KEYS.has(key) ? [] : actionsIn(inner);
  });
}
