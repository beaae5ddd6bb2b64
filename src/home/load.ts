import { resolve } from 'node:path';
import type { Instance } from '../recipe/instance.js';
import type { Library } from '../recipe/library.js';
import { collecting, didYouMean, type Problem } from '../text/problem.js';
import { type PlainBlueprint, readPlainBlueprints } from './blueprints.js';
import { type Findings, Folder } from './folder.js';
import { readInstances } from './instances.js';
import { isHome, readLibrary } from './library.js';
import { DEFAULT_SETTINGS, loadSettings, SETTINGS_FILE, type Settings } from './settings.js';

export interface Home {
  /** Absolute. Every location is relative to it. */
  dir: string;
  settings: Settings;
  /** Those that loaded and whose recipe is in `library`. */
  instances: Instance[];
  /** The file of each instance id, also of those that did not load. */
  declaredIn: ReadonlyMap<string, string>;
  /** The home's own recipes, and the bundled ones that its instances use. */
  library: Library;
  blueprints: PlainBlueprint[];
  problems: Problem[];
  warnings: Problem[];
}

export interface LoadOptions {
  /** Read instead of the home's secrets.yaml; it may lie outside the home. */
  secretsFile?: string | undefined;
}

/** Never throws for bad input: all of it is in `problems`. */
export function loadHome(dir: string, { secretsFile }: LoadOptions = {}): Home {
  const findings: Findings = { problems: [], warnings: [] };
  const { problems } = findings;
  const folder = new Folder(resolve(dir), findings);
  if (!isHome(folder)) problems.push(noHome(folder));
  const settings = collecting(problems, () => loadSettings(folder)) ?? DEFAULT_SETTINGS;
  const { instances, declaredIn } = readInstances(folder, secretsFile, problems);
  const used = new Set(instances.map(({ recipe }) => recipe));
  const { library, ids } = readLibrary(folder, (id) => used.has(id), findings);
  for (const instance of instances) {
    if (!ids.has(instance.recipe)) problems.push(unknownRecipe(instance, ids));
  }
  return {
    dir: folder.root,
    settings,
    instances: instances.filter(({ recipe }) => library.has(recipe)),
    declaredIn,
    library,
    blueprints: readPlainBlueprints(folder, library, problems),
    ...findings,
  };
}

function noHome(folder: Folder): Problem {
  return {
    message: folder.has('.')
      ? `${folder.root} is not a home: it has no ${SETTINGS_FILE}, instances/ or recipes/.`
      : `The folder ${folder.root} does not exist.`,
    hint: 'Start a home with `ha-recipes init`, or name yours with --home.',
  };
}

function unknownRecipe(instance: Instance, ids: Set<string>): Problem {
  return {
    at: instance.locate(['recipe']),
    subject: `${instance.id}.recipe`,
    message: `There is no recipe ${instance.recipe}.`,
    hint: didYouMean(instance.recipe, ids) ?? 'Put its file in recipes/, or see `ha-recipes list`.',
  };
}
