import { isMap, type Json, type JsonMap, mapValues } from '../text/json.js';

/** Says on the object itself who manages it. It names no version and no file: changing those must not cause a write. */
export function withNotice(kind: string, config: JsonMap, recipe: string, instance: string): JsonMap {
  if (kind !== 'automation' && kind !== 'script') return config;
  const notice = `Managed by ha-recipes, from the recipe ${recipe}. To change it, edit the instance ${instance} in your ha-recipes home.`;
  const { description } = config;
  if (typeof description !== 'string' || description.trim() === '') return { ...config, description: notice };
  return description.includes(notice) ? config : { ...config, description: `${description.trimEnd()}\n\n${notice}` };
}

/** A script's action is named after its key, also when its entity id has become another. */
export function withScriptActions(config: JsonMap, actions: ReadonlyMap<string, string>): JsonMap {
  if (actions.size === 0) return config;
  const visit = (value: Json, key?: string): Json => {
    if (typeof value === 'string') return key === 'action' || key === 'service' ? (actions.get(value) ?? value) : value;
    if (Array.isArray(value)) return value.map((item) => visit(item));
    return isMap(value) ? mapValues(value, visit) : value;
  };
  return mapValues(config, visit);
}
