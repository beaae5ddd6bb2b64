import { join, resolve } from 'node:path';
import { writeTextAtomically } from '../text/file.js';
import type { Json } from '../text/json.js';
import { collecting } from '../text/problem.js';
import { Folder } from './folder.js';
import { editorSettings, homeSchemas, schemaFile } from './schemas.js';
import { SECRETS_FILE } from './secrets.js';
import { DEFAULT_SETTINGS, SETTINGS_FILE, writeSettings } from './settings.js';

/** Writes what a home lacks, and brings its schemas up to date. Returns the files written, relative to `dir`. */
export function initHome(dir: string): string[] {
  const folder = new Folder(resolve(dir), { problems: [], warnings: [] });
  const starters: [file: string, text: string][] = [
    [SETTINGS_FILE, `# yaml-language-server: $schema=${schemaFile('settings')}\n${writeSettings(DEFAULT_SETTINGS)}`],
    ['.gitignore', `${SECRETS_FILE}\n`],
    ['.vscode/settings.json', writeJson(editorSettings())],
  ];
  // Git keeps no empty folder.
  const folders = ['instances', 'recipes'].filter((name) => !folder.has(name));
  const schemas = Object.entries(homeSchemas()).map(([file, schema]) => [file, writeJson(schema)] as const);
  const files = [
    ...starters.filter(([file]) => !folder.has(file)),
    ...folders.map((name) => [`${name}/.gitkeep`, ''] as const),
    ...schemas.filter(([file, text]) => collecting([], () => folder.read(file)) !== text),
  ];
  for (const [file] of files) folder.checkWritable(file);
  for (const [file, text] of files) writeTextAtomically(join(folder.root, file), text);
  return files.map(([file]) => file);
}

function writeJson(value: Json): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
