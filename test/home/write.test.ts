import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadLibrary } from '../../src/home/library.js';
import { loadHome } from '../../src/home/load.js';
import { writeHome } from '../../src/home/write.js';
import { blueprint, folderWith, instance, recipe } from './scratch.js';

const settings = { owner: 'cabin', drift: 'report', prune: true };
const digests = (library) => [...library.values()].flat().map(({ id, version, digest }) => [id, version, digest]);

test('a written home loads as the one it came from, the bundled recipes included', () => {
  const dir = folderWith({
    'instances/a.yaml': instance('a', '!secret pin') + instance('b', '1.10'),
    'secrets.yaml': 'pin: x',
    'recipes/1/flag.yaml': recipe({ file: 'plan.yaml' }),
    'recipes/1/plan.yaml': blueprint('One'),
    'recipes/2/flag.yaml': recipe({ version: 2, file: 'plan.yaml' }),
    'recipes/2/plan.yaml': blueprint('Two'),
  });
  const { library } = loadLibrary(dir);
  const declarationsOf = (home) => Object.fromEntries(home.instances.map(({ id, declaration }) => [id, declaration]));
  const declarations = declarationsOf(loadHome(dir));
  const out = join(folderWith(), 'out');
  writeHome(out, { settings, declarations, recipes: [...library.values()].flat().map(({ source }) => source) });
  const home = loadHome(out, { secretsFile: join(dir, 'secrets.yaml') });
  expect(home).toMatchObject({ settings, problems: [], warnings: [] });
  expect(Object.keys(declarations)).toEqual(['a', 'b']);
  expect(declarationsOf(home)).toEqual(declarations);
  expect(digests(home.library)).toEqual(digests(library));
});

test('refuses a folder that is not empty', () => {
  expect(() => writeHome(folderWith({ mine: '' }), { settings, declarations: {}, recipes: [] })).toThrow(/not empty/);
});

test('names from an archive cannot lead outside', () => {
  const outer = folderWith();
  const write = (content) => writeHome(join(outer, 'out'), { settings, declarations: {}, recipes: [], ...content });
  const file = '../../../x.yaml';
  const data = { id: 'flag', version: 1, creates: { plan: { kind: 'blueprint', file } } };
  expect(() => write({ declarations: { '../../x': {} } })).toThrow(/cannot be the id/);
  expect(() => write({ recipes: [{ data: { ...data, id: '../..' }, files: {} }] })).toThrow(/cannot name a file/);
  expect(readdirSync(outer)).toEqual([]);
  expect(write({ recipes: [{ data, files: { [file]: blueprint() } }] })).toContain(
    'recipes/flag/v1.plan.blueprint.yaml',
  );
  expect(readdirSync(outer)).toEqual(['out']);
});
