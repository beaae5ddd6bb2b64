import type { InstanceUpdate } from '../home/edit.js';
import type { Rendition } from '../plan/desired.js';
import { roleAfter } from '../recipe/migration/roles.js';
import { type JsonMap, without } from '../text/json.js';
import { ProblemError } from '../text/problem.js';

/** An instance as its file should hold it at the version that it runs. */
export function rewritten({ instance, recipe, known, migrated, overrides, entityIds }: Rendition): InstanceUpdate {
  const { id, declaration } = instance;
  if (instance.version === recipe.version) return { id, declaration };
  if (migrated.unwritable.length > 0) throw new ProblemError(migrated.unwritable);

  const sections: Record<string, JsonMap> = {
    things: migrated.things,
    parameters: migrated.parameters,
    overrides,
    entity_ids: entityIds,
  };
  let next: JsonMap = { ...declaration, version: recipe.version };
  for (const [name, section] of Object.entries(sections)) {
    if (Object.keys(section).length > 0) next[name] = section;
    else if (Object.keys(declaration[name] ?? {}).length > 0) next = without(next, name);
  }
  const values = migrated.ways.flatMap(({ section, from: [from], to: [to] }) =>
    from && to ? [{ path: [section], from: from.name, to: to.name }] : [],
  );
  const roles = Object.entries({ overrides: instance.overrides, entity_ids: instance.entityIds }).flatMap(
    ([section, byRole]) =>
      Object.keys(byRole).map((from) => ({
        path: [section],
        from,
        to: roleAfter(from, instance.version, recipe.version, known) ?? from,
      })),
  );
  return { id, declaration: next, renames: [...values, ...roles].filter(({ from, to }) => from !== to) };
}
