import * as z from 'zod';
import type { DriftPolicy } from '../recipe/instance.js';
import { type Document, readDocument } from '../text/document.js';
import type { Json } from '../text/json.js';
import { didYouMean, type Problem, ProblemError } from '../text/problem.js';
import { writeYaml } from '../text/yaml-write.js';
import type { Folder } from './folder.js';

export const SETTINGS_FILE = 'ha-recipes.yaml';

export interface Settings {
  /** Homes with different owners leave each other's objects alone. Default: `home`. */
  owner: string;
  /** For instances that set none. Default: `repair`. */
  drift: DriftPolicy;
  /** Delete the objects of instances that left the home. Default: false. */
  prune: boolean;
}

export const DEFAULT_SETTINGS: Settings = { owner: 'home', drift: 'repair', prune: false };

const OWNER = 'Write up to 64 lower-case letters, digits, - and _, such as "cabin".';

function schema() {
  return z.strictObject(
    {
      $schema: z.string('Write the path of a JSON Schema.').optional(),
      owner: z
        .string(OWNER)
        .regex(/^[a-z0-9][a-z0-9_-]{0,63}$/, OWNER)
        .default(DEFAULT_SETTINGS.owner)
        .describe("Homes with different owners leave each other's objects alone."),
      drift: z
        .enum(['repair', 'report', 'ignore'], 'Write repair, report or ignore.')
        .default(DEFAULT_SETTINGS.drift)
        .describe('What to do about an edit made in Home Assistant.'),
      prune: z
        .preprocess(readSwitch, z.boolean('Write true or false.'))
        .default(DEFAULT_SETTINGS.prune)
        .describe('Delete the objects of instances that left the home.'),
    },
    'Write one setting to a line, such as "owner: home".',
  );
}

function readSwitch(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return /^(?:yes|on|true)$/i.test(value) ? true : /^(?:no|off|false)$/i.test(value) ? false : value;
}

export function settingsJsonSchema(): Json {
  return z.json().parse({ ...z.toJSONSchema(schema(), { target: 'draft-7' }), required: [] });
}

export function writeSettings({ owner, drift, prune }: Settings): string {
  return [
    "# Homes with different owners leave each other's objects alone.\n",
    writeYaml({ owner }),
    '# What to do about an edit made in Home Assistant: repair, report or ignore.\n',
    writeYaml({ drift }),
    '# Delete the objects of instances that left this home.\n',
    writeYaml({ prune }),
  ].join('');
}

/** Throws a ProblemError. */
export function loadSettings(folder: Folder): Settings {
  if (folder.has(SETTINGS_FILE)) {
    return parseSettings(readDocument(folder.read(SETTINGS_FILE), SETTINGS_FILE, { dialect: 'instance' }));
  }
  // Going on with the default owner would make this home a stranger to its own objects.
  const file = ['ha-recipes.yml', 'ha-recipes.YAML', 'ha-recipes.json', 'ha_recipes.yaml', 'ha-recipes.yaml.txt'].find(
    (name) => folder.has(name),
  );
  if (!file) return DEFAULT_SETTINGS;
  throw new ProblemError({
    at: { file },
    message: 'Settings are not read from this file.',
    hint: `Rename it to ${SETTINGS_FILE}.`,
  });
}

function parseSettings(document: Document): Settings {
  const result = schema().safeParse(document.value ?? {});
  if (result.success) return { owner: result.data.owner, drift: result.data.drift, prune: result.data.prune };
  const names = Object.keys(DEFAULT_SETTINGS);
  throw new ProblemError(
    result.error.issues.flatMap((issue): Problem[] => {
      if (issue.code === 'unrecognized_keys') {
        return issue.keys.map((key) => ({
          at: document.locate([key], 'key'),
          message: `There is no setting ${key}.`,
          hint: didYouMean(key, names) ?? `The settings are ${names.join(', ')}.`,
        }));
      }
      const path = issue.path.map(String);
      return [
        { at: document.locate(path), subject: path[0], message: 'This value does not fit.', hint: issue.message },
      ];
    }),
  );
}
