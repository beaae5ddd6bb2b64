import { type Instance, parseInstance } from '../recipe/instance.js';
import type { Recipe } from '../recipe/recipe.js';
import { documentOf } from '../text/document.js';
import { collecting, type Problem } from '../text/problem.js';
import type { DesiredInstance, Rendition, Situation } from './desired.js';
import { type Holding, noHolding } from './holding.js';
import type { LiveObject } from './live.js';
import type { Unclaimed } from './placement.js';
import { type Attempt, attempt } from './rendition.js';

/** What each instance of the home should be in Home Assistant. */
export function desire(situation: Situation, holdings: ReadonlyMap<string, Holding>): DesiredInstance[] {
  const unclaimed = unclaimedOf(situation.live.objects, holdings);
  const desired = situation.home.instances.map((instance) =>
    desireOne(instance, holdings.get(instance.id) ?? noHolding(), situation, unclaimed),
  );
  checkTogether(desired);
  return desired;
}

function unclaimedOf(objects: LiveObject[], holdings: ReadonlyMap<string, Holding>): Unclaimed {
  const held = new Set([...holdings.values()].flatMap((holding) => holding.objects.map(({ live }) => live)));
  const byKind = new Map<string, LiveObject[]>();
  for (const object of objects) {
    if (held.has(object)) continue;
    const list = byKind.get(object.kind);
    if (list) list.push(object);
    else byKind.set(object.kind, [object]);
  }
  return byKind;
}

function desireOne(instance: Instance, holding: Holding, situation: Situation, unclaimed: Unclaimed): DesiredInstance {
  const inHome = situation.home.library.get(instance.recipe) ?? [];
  const archived = situation.archived.filter(
    ({ id, version }) => id === instance.recipe && !inHome.some((recipe) => recipe.version === version),
  );
  const known = [...inHome, ...archived].sort((a, b) => b.version - a.version);
  const applied = known.find(
    ({ id, version }) => id === holding.applied?.recipe && version === holding.applied.version,
  );
  const tryVersion = (recipe: Recipe, values: Instance = instance): Attempt =>
    attempt({ instance: values, recipe, known, holding }, situation, unclaimed);
  const result = (rendition: Rendition | undefined, more: Partial<DesiredInstance> = {}): DesiredInstance => ({
    ...{
      instance,
      holding,
      rendition,
      blocked: [],
      errors: [],
      warnings: rendition ? [...rendition.migrated.warnings, ...rendition.warnings] : [],
    },
    ...more,
  });

  const target = instance.pin ? known.find(({ version }) => version === instance.version) : inHome.at(-1);
  const newest = inHome.at(-1)?.version ?? 0;
  if (!target || instance.version > target.version) {
    const problem = versionNotAtHand(instance, newest);
    // Offline, the archive that may hold a pinned version cannot be asked.
    const unknowable = !situation.live.catalogue && instance.version < newest;
    return result(undefined, unknowable ? { warnings: [problem] } : { errors: [problem] });
  }
  const first = tryVersion(target);
  if (first.outcome === 'fits') return result(first.rendition);
  if (first.outcome === 'invalid') return result(undefined, { errors: first.problems });

  // Blocked: it runs the newest version that does take its values, but never falls behind what is applied.
  const floor = Math.max(instance.version, Math.min(applied?.version ?? 0, target.version));
  for (const recipe of known) {
    if (recipe.version >= target.version || recipe.version < floor) continue;
    if (recipe !== applied && !inHome.includes(recipe)) continue;
    const next = tryVersion(recipe);
    if (next.outcome === 'fits') return result(next.rendition, { blocked: first.problems });
  }
  const last = appliedInstance(instance, holding);
  const kept = applied && last && tryVersion(applied, last);
  return result(kept?.outcome === 'fits' ? kept.rendition : undefined, { blocked: first.problems });
}

/** The instance as it was when it was last applied. */
function appliedInstance({ id, secrets }: Instance, { tag }: Holding): Instance | undefined {
  return (
    tag && collecting([], () => parseInstance(id, documentOf({ [id]: tag.declaration }, 'Home Assistant'), secrets))
  );
}

function versionNotAtHand({ id, recipe, version, locate }: Instance, newest: number): Problem {
  const about = { at: locate(['version']), subject: `${id}.version` };
  if (version > newest) {
    return {
      ...about,
      message: `These values are written for version ${version} of ${recipe}, but the newest known version is ${newest}.`,
      hint: 'Add that version of the recipe to recipes/, update ha-recipes, or correct the number.',
    };
  }
  return {
    ...about,
    message: `It is pinned to version ${version} of ${recipe}, which is not in the home.`,
    hint: 'Unless Home Assistant still has it in its archive, add that version to recipes/ or remove `pin`.',
  };
}

/** The checks that need all instances: two may not want one entity id, and one may use what another creates. */
function checkTogether(desired: DesiredInstance[]): void {
  const wanted = new Map<string, string>();
  for (const { instance, rendition, errors } of desired) {
    for (const { address, role } of rendition?.objects ?? []) {
      const [subject, other] = [`${instance.id}.${role}`, wanted.get(address)];
      if (other === undefined) wanted.set(address, subject);
      else {
        const hint = 'Rename one instance, or give one role another id under entity_ids.';
        errors.push({ at: instance.locate([], 'key'), subject, message: `${other} needs ${address} too.`, hint });
      }
    }
  }
  for (const { rendition, errors } of desired) {
    errors.push(...(rendition?.missing ?? []).filter(({ id }) => !wanted.has(id)).map(({ problem }) => problem));
  }
}
