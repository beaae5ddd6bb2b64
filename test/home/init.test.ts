import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initHome } from '../../src/home/init.js';
import { loadHome } from '../../src/home/load.js';
import { folderWith } from './scratch.js';

test('makes a home that loads, with editor settings that point at its schemas', () => {
  const dir = join(folderWith(), 'new');
  const written = initHome(dir);
  expect(loadHome(dir)).toMatchObject({ instances: [], problems: [], warnings: [] });
  expect(readFileSync(join(dir, '.gitignore'), 'utf8')).toBe('secrets.yaml\n');
  const editor = JSON.parse(readFileSync(join(dir, '.vscode/settings.json'), 'utf8'));
  const schemas = written.filter((file) => file.startsWith('.schemas/')).map((file) => `./${file}`);
  expect(Object.keys(editor['yaml.schemas'])).toEqual(schemas);
});

test("keeps the user's files, and later refreshes only the schemas", () => {
  const dir = folderWith({ 'ha-recipes.yaml': 'owner: cabin\n', '.vscode/settings.json': '{}' });
  expect(initHome(dir)).not.toContain('.vscode/settings.json');
  expect(loadHome(dir).settings.owner).toBe('cabin');
  expect(initHome(dir)).toEqual([]);
  writeFileSync(join(dir, '.schemas/recipe.json'), '{}');
  expect(initHome(dir)).toEqual(['.schemas/recipe.json']);
});
