import { type FileEdit, type InstanceUpdate, updateInstances } from '../home/edit.js';
import type { Home } from '../home/load.js';
import type { Rendition } from '../plan/desired.js';
import type { InstancePlan } from '../plan/instance-plan.js';
import { describeWay } from '../recipe/migration/migrate.js';
import { collecting, type Problem, ProblemError } from '../text/problem.js';
import { planOffline } from './offline.js';
import { rewritten } from './rewrite.js';
import type { Site } from './site.js';
import { survey } from './survey.js';

export interface Rewrites {
  migrations: { id: string; recipe: string; from: number; to: number; values: string[] }[];
  edits: FileEdit[];
  blocked: Problem[];
  errors: Problem[];
}

/** The edits that bring each instance file to the version that the instance runs. A site adds its archive of recipes. */
export async function planRewrites(site: Site | undefined, home: Home): Promise<Rewrites> {
  const plan = site ? (await survey(site, home, { lookOnly: true })).plan : planOffline(home);
  const [blocked, errors] = [plan.instances.flatMap((it) => it.blocked), plan.instances.flatMap((it) => it.errors)];
  const [migrations, updates]: [Rewrites['migrations'], InstanceUpdate[]] = [[], []];
  // One declaration serves all areas of an instance, so one that is blocked holds it.
  const declaredAs = ({ id, instance }: InstancePlan): string => instance?.origin?.parent.id ?? id;
  const settled = new Set(plan.instances.filter((it) => it.blocked.length + it.errors.length > 0).map(declaredAs));
  for (const it of plan.instances) {
    const [id, rendition] = [declaredAs(it), it.rendition];
    if (!rendition || settled.has(id) || rendition.instance.version === rendition.recipe.version) continue;
    const { instance, recipe, migrated } = rendition;
    settled.add(id);
    collecting(blocked, () => {
      for (const sibling of instance.origin ? plan.instances : [it])
        if (sibling.rendition && declaredAs(sibling) === id) requireComparable(sibling.rendition);
      updates.push(rewritten(rendition));
      migrations.push({
        id,
        recipe: recipe.id,
        from: instance.version,
        to: recipe.version,
        values: migrated.ways.map(describeWay),
      });
    });
  }
  return { migrations, edits: updateInstances(home, updates), blocked, errors };
}

/** Once the file names the new version, nobody could tell any more that an override was made for another. */
function requireComparable({ instance, known }: Rendition): void {
  if (Object.keys(instance.overrides).length === 0 || known.some(({ version }) => version === instance.version)) return;
  throw new ProblemError({
    at: instance.locate(['overrides'], 'key'),
    subject: `${instance.id}.overrides`,
    message: `They cannot be checked without version ${instance.version} of the recipe.`,
    hint: 'Set HASS_SERVER and HASS_TOKEN so that it is read from the archive, or put that version into recipes/.',
  });
}
