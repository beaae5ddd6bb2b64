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

/** Renames the legacy keys in all steps, as Home Assistant does to some on a save or a load. What stays is shared. */
export function withModernSteps(config: JsonMap): JsonMap {
  const modern: JsonMap = {};
  let changed = false;
  for (const key of Object.keys(config)) {
    const value = config[key] ?? null;
    // The editor adds these, empty, to each step that it saves.
    const filler = (key === 'data' || key === 'metadata') && isMap(value) && Object.keys(value).length === 0;
    const inner = DATA_KEYS.has(key) ? value : modernised(value);
    const name = LEGACY_KEYS.get(key) ?? key;
    const settled = LIST_KEYS.has(key) && isMap(inner) ? [inner] : inner;
    if (!filler) modern[name] = settled;
    changed ||= filler || name !== key || settled !== value;
  }
  return changed ? modern : config;
}

function modernised(value: Json): Json {
  if (!Array.isArray(value)) return isMap(value) ? withModernSteps(value) : value;
  const items = value.map(modernised);
  return items.some((item, i) => item !== value[i]) ? items : value;
}

/** Gives `trigger`, `condition` and `action` at the top of a configuration their plural names. */
export function withPluralSections(config: JsonMap): JsonMap {
  const singular = ['trigger', 'condition', 'action'].filter((key) => key in config);
  if (singular.length === 0) return config;
  const plural = (key: string): string => (singular.includes(key) ? `${key}s` : key);
  return Object.fromEntries(Object.entries(config).map(([key, value]) => [plural(key), value]));
}

/** The actions, such as `light.turn_on`, that a form names outright in steps that are enabled. */
export function actionsIn(value: Json, found = new Set<string>()): Set<string> {
  if (Array.isArray(value)) for (const item of value) actionsIn(item, found);
  if (!isMap(value) || value.enabled === false) return found;
  for (const key of Object.keys(value)) {
    const inner = value[key] ?? null;
    if (key === 'action' && typeof inner === 'string' && /^\w+\.\w+$/.test(inner)) found.add(inner.toLowerCase());
    else if (!DATA_KEYS.has(key)) actionsIn(inner, found);
  }
  return found;
}
