import { expandBlueprint } from '../recipe/blueprint.js';
import type { Instance } from '../recipe/instance.js';
import { migrate } from '../recipe/migration/migrate.js';
import { roleAfter } from '../recipe/migration/roles.js';
import { patchConflicts } from '../recipe/override.js';
import type { Recipe } from '../recipe/recipe.js';
import { type RenderedObject, render } from '../recipe/render.js';
import type { Values } from '../recipe/values.js';
import { differences, valueAt } from '../text/difference.js';
import { formatPath, type JsonMap, own } from '../text/json.js';
import { collecting, type Problem } from '../text/problem.js';
import { customisationOf } from './customisation.js';
import type { DesiredBlueprint, DesiredObject, Rendition, Situation } from './desired.js';
import { withNotice, withScriptActions } from './finish.js';
import type { Holding } from './holding.js';
import { placementOf, type Unclaimed } from './placement.js';
import { checkThings } from './things.js';

export type Attempt =
  { outcome: 'fits'; rendition: Rendition } | { outcome: 'blocked' | 'invalid'; problems: Problem[] };

export interface Trial {
  instance: Instance;
  recipe: Recipe;
  /** Every version of the recipe that is at hand. */
  known: Recipe[];
  holding: Holding;
}

type Placement = ReturnType<typeof placementOf>;

/** Tries one version of a recipe for one instance: migrate, check its things, render. */
export function attempt(trial: Trial, situation: Situation, unclaimed: Unclaimed): Attempt {
  const { instance, recipe, known, holding } = trial;
  const migrated = migrate(instance, recipe, others(known, recipe));
  if (migrated.outcome !== 'fits') return migrated;
  const { overrides, entityIds, invalid, stranded } = customisationOf(instance, recipe, known);
  if (invalid.length > 0) return { outcome: 'invalid', problems: invalid };

  const { values, unsuitable, ...things } = checkThings(instance, recipe, migrated.values, situation.live, holding.tag);
  const placement = placementOf({ ...trial, entityIds }, situation, unclaimed);
  const problems = [...stranded, ...unsuitable];
  const rendered = collecting(problems, () => {
    problems.push(...overrideConflicts(trial, values, placement));
    return render({ recipe, instance, values, overrides, addressOf: placement.addressOf });
  });
  const blueprints = (rendered ?? []).flatMap(({ role, address, blueprint }) =>
    blueprint ? [{ role, path: address, blueprint }] : [],
  );
  const objects = place(rendered ?? [], blueprints, { ...trial, entityIds, placement }, situation);
  for (const object of objects) {
    const obstacle = situation.platform.obstacle(object.kind, object.config, object.route);
    if (obstacle) problems.push({ at: object.at, subject: `${instance.id}.${object.role}`, ...obstacle });
    const clash = placement.clash(object);
    if (clash) problems.push(clash);
  }
  if (problems.length === 0) {
    return {
      outcome: 'fits',
      rendition: { instance, recipe, known, migrated, overrides, entityIds, objects, blueprints, ...things },
    };
  }
  // What only a newer version brings about holds up that instance, not the home.
  const { applied } = holding;
  const upgrading = applied?.recipe === recipe.id ? applied.version < recipe.version : stranded.length > 0;
  if (upgrading && instance.version < recipe.version) return { outcome: 'blocked', problems };
  return { outcome: 'invalid', problems: [...things.missing.map(({ problem }) => problem), ...problems] };
}

function others(known: Recipe[], recipe: Recipe): Recipe[] {
  return known.filter(({ version }) => version !== recipe.version);
}

/** An override is a patch on what its version rendered. Laid over something else, it would change the wrong thing. */
function overrideConflicts({ instance, recipe, known }: Trial, values: Values, { addressOf }: Placement): Problem[] {
  const written = known.find(({ version }) => version === instance.version);
  if (!written || written.version === recipe.version || Object.keys(instance.overrides).length === 0) return [];
  const then = migrate(instance, written, others(known, written));
  const roleNow = (role: string): string => roleAfter(role, written.version, recipe.version, known) ?? role;
  if (then.outcome !== 'fits') return [];
  const before = render({
    recipe: written,
    instance,
    values: { ...then.values, things: { ...then.values.things, ...values.things } },
    overrides: {},
    addressOf: (role, kind) => addressOf(roleNow(role), kind),
  });
  const after = render({ recipe, instance, values, overrides: {}, addressOf });
  return before.flatMap(({ role, config }) => {
    const patch = own(instance.overrides, role);
    const next = after.find((object) => object.role === roleNow(role));
    if (!patch) return [];
    return (next ? patchConflicts(patch, config, next.config) : []).map((path) => ({
      at: instance.locate(['overrides', role, ...path], 'key'),
      subject: `${instance.id}.overrides.${role}`,
      message: `Version ${recipe.version} changes ${formatPath(path)}, which this override builds on.`,
      hint: `Remove the override to upgrade, and make the change again afterwards. To stay, add \`pin: true\`.`,
    }));
  });
}

function place(
  rendered: RenderedObject[],
  blueprints: DesiredBlueprint[],
  { instance, recipe, entityIds, placement }: Trial & { entityIds: Record<string, string>; placement: Placement },
  { platform, route: homeRoute }: Situation,
): DesiredObject[] {
  const objects: DesiredObject[] = [];
  const scriptActions = new Map<string, string>();
  for (const { role, kind, address, at, ...object } of rendered) {
    if (kind === 'blueprint') continue;
    const finish = (config: JsonMap): JsonMap =>
      withScriptActions(withNotice(kind, config, recipe.id, instance.id), scriptActions);
    const config = finish(object.config);
    const shown = object.redacted ? finish(object.redacted) : config;
    const path = valueAt(config, ['use_blueprint', 'path']);
    const made = blueprints.find((blueprint) => blueprint.path === path);
    const expand = (stub: JsonMap): JsonMap =>
      made && platform.showsLoaded(kind) ? expandBlueprint(made.blueprint, stub) : stub;
    const form = platform.formOf(kind, expand(config));
    const masked = shown === config ? [] : differences(form.compared, platform.formOf(kind, expand(shown)).compared);
    const route = platform.routeOf(kind, homeRoute);
    const identity = placement.identityOf(role, kind, address, route, form);
    // What is referred to comes first, so a script's callers are still to come.
    if (kind === 'script' && address !== `script.${identity.key}`) scriptActions.set(address, `script.${identity.key}`);
    objects.push({
      ...identity,
      role,
      kind,
      address,
      route,
      config,
      shown,
      form,
      masked: masked.map((difference) => difference.path),
      blueprint: typeof path === 'string' ? path : undefined,
      askedAddress: own(entityIds, role),
      at,
    });
  }
  return objects;
}
