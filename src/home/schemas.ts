import { jsonSchemas } from '../recipe/json-schema.js';
import { scenariosJsonSchema } from '../recipe/scenario/json-schema.js';
import type { Json } from '../text/json.js';
import { SETTINGS_FILE, settingsJsonSchema } from './settings.js';

export function schemaFile(name: 'instances' | 'recipe' | 'scenarios' | 'settings'): string {
  return `.schemas/${name}.json`;
}

/** The JSON Schemas that a home holds for editors, by file. */
export function homeSchemas(): Record<string, Json> {
  const { instances, recipe } = jsonSchemas();
  return {
    [schemaFile('instances')]: instances,
    [schemaFile('recipe')]: recipe,
    [schemaFile('scenarios')]: scenariosJsonSchema(),
    [schemaFile('settings')]: settingsJsonSchema(),
  };
}

/** Tells VS Code which schema fits which file. */
export function editorSettings(): Json {
  const yamlBelow = (folder: string) => [`${folder}/**/*.yaml`, `${folder}/**/*.yml`];
  return {
    'yaml.schemas': {
      [`./${schemaFile('instances')}`]: yamlBelow('instances'),
      [`./${schemaFile('recipe')}`]: [...yamlBelow('recipes'), '!**/*.scenarios.yaml', '!**/*.blueprint.yaml'],
      [`./${schemaFile('scenarios')}`]: ['recipes/**/*.scenarios.yaml'],
      [`./${schemaFile('settings')}`]: [SETTINGS_FILE],
    },
    'yaml.customTags': ['!secret scalar', '!input scalar'],
    'json.schemas': [
      { fileMatch: ['/instances/**/*.json'], url: `./${schemaFile('instances')}` },
      { fileMatch: ['/recipes/**/*.json'], url: `./${schemaFile('recipe')}` },
    ],
  };
}
