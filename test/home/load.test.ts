import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadLibrary, loadRecipes } from '../../src/home/library.js';
import { loadHome } from '../../src/home/load.js';
import { blueprint, folderWith, instance, recipe, shown } from './scratch.js';

const homeWith = (files) => folderWith({ 'recipes/flag.yaml': recipe(), ...files });
const load = (files, options?) => loadHome(homeWith(files), options);

describe('instances', () => {
  test('are found in every data file, and leftovers are passed over', () => {
    const leftovers = ['a.yaml~', '#a.yaml#', '.a.yaml.swp', '._a.yaml', 'a.yaml.bak', '.old/a.yaml', 'README.md'];
    const home = load({
      ...Object.fromEntries(leftovers.map((name) => [`instances/${name}`, instance('a')])),
      'instances/a.yaml': instance('a'),
      'instances/up/b.YML': instance('b'),
      'instances/c.json': '{"$schema": "x", "c": {"recipe": "flag", "version": 1}}',
      'instances/empty.yaml': '',
      'instances/d.yaml.txt': instance('d'),
    });
    expect(home.problems).toEqual([]);
    expect(home.instances.map(({ id }) => id)).toEqual(['a', 'c', 'b']);
    expect(home.warnings.map(({ at }) => at.file)).toEqual(['instances/d.yaml.txt']);
  });

  test('all problems come in one run, and the good instance still loads', () => {
    const home = load({
      'instances/a.yaml': instance('a'),
      'instances/b.yaml': `\n${instance('a')}${instance('b').replace('flag', 'falg')}`,
      'instances/c.yaml': 'recipe: flag\nversion: 1\n',
      'instances/d.yaml': recipe(),
    });
    expect(home.problems).toHaveLength(4);
    expect(shown(home.problems)).toMatch(/b.yaml:2:1 .*also in instances\/a.yaml:1:1/);
    expect(shown(home.problems)).toMatch(/b.yaml:8:11 .*no recipe falg.\n.*Did you mean flag/);
    expect(shown(home.problems)).toMatch(/c.yaml:1:1 .*under its id[\s\S]*Move the file to recipes/);
    expect(home.instances.map(({ id }) => id)).toEqual(['a']);
  });

  test.skipIf(process.getuid?.() === 0)('a folder that cannot be read is a problem', () => {
    const dir = homeWith({ 'instances/a.yaml': instance('a') });
    chmodSync(join(dir, 'instances'), 0);
    const { problems } = loadHome(dir);
    chmodSync(join(dir, 'instances'), 0o700);
    expect(shown(problems)).toMatch(/instances .*permission is denied/);
  });

  test('so is a broken link, a link to outside, and a file in place of the folder', () => {
    const dir = homeWith({ 'instances/a.yaml': '' });
    symlinkSync('nowhere', join(dir, 'instances/broken.yaml'));
    symlinkSync(folderWith({ 'x.yaml': instance('x') }), join(dir, 'instances/out'));
    symlinkSync('.', join(dir, 'instances/circle'));
    expect(loadHome(dir).problems.map(({ at }) => at.file)).toEqual(['instances/broken.yaml', 'instances/out']);
    expect(shown(load({ instances: '' }).problems)).toMatch(/a file stands where a folder belongs/);
  });
});

test('a folder that is no home points to init', () => {
  const dir = folderWith();
  expect(shown(loadHome(dir).problems)).toMatch(/is not a home[\s\S]*ha-recipes init/);
  expect(shown(loadHome(join(dir, 'gone')).problems)).toMatch(/does not exist[\s\S]*ha-recipes init/);
});

describe('settings', () => {
  test('have defaults', () => {
    expect(load({}).settings).toEqual({ owner: 'home', drift: 'repair', prune: false });
    expect(load({ 'ha-recipes.yaml': 'owner: cabin\nprune: yes' }).settings).toEqual({
      owner: 'cabin',
      drift: 'repair',
      prune: true,
    });
  });

  test('are checked', () => {
    const { problems } = load({ 'ha-recipes.yaml': 'owner: My Home\ndrift: fix\nprun: true' });
    expect(shown(problems)).toMatch(/:1:8 {2}owner[\s\S]*:2:8 {2}drift[\s\S]*:3:1 [\s\S]*Did you mean prune/);
  });

  test('under a near name are not passed over', () => {
    expect(shown(load({ 'ha-recipes.yml': 'owner: cabin' }).problems)).toMatch(/Rename it/);
  });
});

describe('secrets', () => {
  const secretive = { 'instances/a.yaml': instance('a', '!secret pin') };

  test('keep their spelling and stay out of the declaration', () => {
    const home = load({ ...secretive, 'secrets.yaml': 'pin: 0120\nother: x' });
    expect(home.instances[0].secrets).toEqual({ pin: '0120' });
    expect(home.instances[0].declaration.parameters).toEqual({ label: { '!secret': 'pin' } });
  });

  test('are read only when needed', () => {
    expect(load({ 'instances/a.yaml': instance('a'), 'secrets.yaml': '[' }).problems).toEqual([]);
  });

  test('may come from outside', () => {
    const secretsFile = join(folderWith({ 'mine.yaml': 'pin: outer' }), 'mine.yaml');
    expect(load({ ...secretive, 'secrets.yaml': 'pin: inner' }, { secretsFile }).instances[0].secrets).toEqual({
      pin: 'outer',
    });
  });

  test.each([
    'pin: !hunter2',
    'pin: *hunter2',
    'pin: |hunter2',
    'pin: "\\hunter2"',
    'hunter2',
    'hunter2: 1\nhunter2: 2',
  ])('an error in %j does not quote it', (text) => {
    const { problems } = load({ ...secretive, 'secrets.yaml': text });
    expect(problems.map(({ at }) => at.file)).toEqual(['secrets.yaml']);
    expect(shown(problems)).not.toContain('hunter');
  });
});

describe('recipes', () => {
  test('versions stand side by side, among blueprints and scenarios', () => {
    const home = load({
      'recipes/a/new.yaml': recipe({ version: 2, file: 'plan.yaml' }),
      'recipes/a/plan.yaml': blueprint(),
      'recipes/flag.scenarios.yaml': '- name: x',
    });
    expect(home.problems).toEqual([]);
    expect(home.library.get('flag').map(({ version }) => version)).toEqual([1, 2]);
  });

  test('one version twice names both files', () => {
    expect(shown(load({ 'recipes/copy.yaml': recipe() }).problems)).toMatch(
      /flag.yaml:2:10 .*also in recipes\/copy.yaml:2:10/,
    );
  });

  test('a bundled one is read when it is used', () => {
    const home = load({ 'instances/a.yaml': 'a: {recipe: motion-lights, version: 1}' });
    expect(home.problems).toEqual([]);
    expect([...home.library.keys()]).toEqual(['flag', 'motion-lights']);
    expect([...loadLibrary(home.dir).library.keys()]).toEqual(expect.arrayContaining(['fade-to-off', 'flag']));
  });

  test("the home's own replaces the bundled one, even when it is broken", () => {
    const uses = { 'instances/a.yaml': 'a: {recipe: motion-lights, version: 1}' };
    const own = recipe({ id: 'motion-lights', version: 7 });
    expect(
      load({ ...uses, 'recipes/mine.yaml': own })
        .library.get('motion-lights')
        .map(({ version }) => version),
    ).toEqual([7]);
    const broken = load({ ...uses, 'recipes/mine.yaml': `${own}\tx: 1` });
    expect(broken.library.has('motion-lights')).toBe(false);
    expect(broken.problems.map(({ at }) => at.file)).toEqual(['recipes/mine.yaml']);
  });

  test.each(['recipes/plan.yaml', 'plan.yaml', 'blueprints/plan.yaml'])("a role's file is found at %s", (place) => {
    const dir = homeWith({
      'recipes/flag.yaml': recipe({ file: 'plan.yaml' }),
      [place]: blueprint().replaceAll('\n', '\r\n'),
    });
    expect(loadHome(dir).library.get('flag')[0].source.files).toEqual({ 'plan.yaml': blueprint() });
    for (const path of ['.', 'recipes', 'recipes/flag.yaml']) {
      expect(loadRecipes(join(dir, path))).toMatchObject({ recipes: [{ id: 'flag' }], problems: [] });
    }
  });

  test.each(['../../plan.yaml', '../plan.yaml', 'link.yaml', '/plan.yaml'])(
    "a role's file %s cannot leave the home",
    (file) => {
      const outer = folderWith({ 'plan.yaml': blueprint(), 'home/recipes/flag.yaml': recipe({ file }) });
      symlinkSync('../plan.yaml', join(outer, 'home/link.yaml'));
      const home = loadHome(join(outer, 'home'));
      expect(home.library.size).toBe(0);
      expect(shown(home.problems)).toMatch(/outside the home|does not exist/);
    },
  );

  test('can be loaded from a plain folder', () => {
    const dir = folderWith({ 'one.yaml': recipe(), 'plan.yaml': blueprint() });
    expect(loadRecipes(dir)).toMatchObject({ recipes: [{ id: 'flag' }], problems: [] });
    expect(shown(loadRecipes(join(dir, 'plan.yaml')).problems)).toMatch(/holds no recipe/);
  });
});
