import { differences } from '../text/difference.js';
import { digest, sameJson } from '../text/json.js';
import type { Problem } from '../text/problem.js';
import type { BlueprintChange } from './change.js';
import type { DesiredBlueprint, DesiredInstance, Rendition, Situation } from './desired.js';
import type { LiveBlueprint } from './live.js';

export type BlueprintWrite = Extract<BlueprintChange, { action: 'create' | 'update' }>;

/** The writes that make the blueprints of these instances what they should be. A stranger's blueprint is an error. */
export function blueprintWrites(desired: DesiredInstance[], situation: Situation): BlueprintWrite[] {
  const writes = new Map<string, BlueprintWrite | Problem | undefined>();
  for (const { instance, rendition, errors } of desired) {
    for (const wanted of rendition?.blueprints ?? []) {
      if (rendition && !writes.has(wanted.path)) writes.set(wanted.path, writeFor(wanted, rendition, situation));
      const write = writes.get(wanted.path);
      if (write && 'action' in write) write.instances.push(instance.id);
      else if (write)
        errors.push({ ...write, at: instance.locate([], 'key'), subject: `${instance.id}.${wanted.role}` });
    }
  }
  return [...writes.values()].filter((write) => write !== undefined && 'action' in write);
}

function writeFor(
  wanted: DesiredBlueprint,
  { recipe }: Rendition,
  situation: Situation,
): BlueprintWrite | Problem | undefined {
  const { role, path, blueprint } = wanted;
  const { domain } = blueprint;
  const { owner } = situation.home.settings;
  const form = situation.platform.blueprintFormOf(blueprint);
  const mark = {
    owner,
    recipe: recipe.id,
    version: recipe.version,
    role,
    wanted: digest(blueprint.text),
    digest: digest(form),
  };
  const live = situation.live.blueprints.find((it) => it.path === path && it.domain === domain);
  const write = { domain, path, role, blueprint, mark, live, instances: [] };
  if (!live) {
    const deleted = situation.live.objects.some(({ tag }) => tag?.blueprint === path);
    return { ...write, action: 'create', cause: deleted ? 'drift' : 'home', edited: false, differences: [] };
  }
  if (!isOurs(live, situation)) {
    return {
      message: `The blueprint ${path} already exists, and was not created by ha-recipes.`,
      hint: 'Move it to another folder of Home Assistant’s blueprints.',
    };
  }
  const homeChanged = live.mark !== undefined && live.mark.wanted !== mark.wanted;
  const edited = !live.mark || (!sameJson(live.form, form) && digest(live.form) !== live.mark.digest);
  if (!homeChanged && !edited) return undefined;
  return {
    ...write,
    action: 'update',
    cause: homeChanged ? 'home' : 'drift',
    edited,
    differences: differences(live.form, form),
  };
}

/** Whoever overwrites a blueprint removes its mark with it, so the archive remembers our paths. */
function isOurs({ mark, path }: LiveBlueprint, { home, live }: Situation): boolean {
  if (mark)
    return mark.owner === home.settings.owner && path.includes(`/${mark.recipe}/v${mark.version}/${mark.role}.`);
  return live.archive?.blueprints.includes(path) ?? false;
}

/** What stays in Home Assistant after a plan, as far as blueprints care. */
export interface Remaining {
  paths: ReadonlySet<string>;
  /** `<recipe>/v<version>` of the instances that are left as they are. */
  versions: ReadonlySet<string>;
  /** Entity ids of the objects that the plan rewrites or deletes. */
  leaving: ReadonlySet<string>;
}

/** A blueprint of ours goes once nothing needs it, a user's own automation included. */
export function blueprintDeletes(remaining: Remaining, situation: Situation): BlueprintChange[] {
  return situation.live.blueprints.flatMap((live) => {
    const { mark, path, domain, usedBy } = live;
    if (!mark || !isOurs(live, situation) || remaining.paths.has(path)) return [];
    if (remaining.versions.has(`${mark.recipe}/v${mark.version}`)) return [];
    if (usedBy.some((id) => !remaining.leaving.has(id))) return [];
    return [{ action: 'delete', cause: 'home', domain, path, role: mark.role, live }];
  });
}
