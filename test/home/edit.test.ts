import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  addInstance,
  applyEdit,
  formatEdit,
  removeInstance,
  updateInstance,
  updateInstances,
} from '../../src/home/edit.js';
import { initHome } from '../../src/home/init.js';
import { loadHome } from '../../src/home/load.js';
import { folderWith, instance, recipe } from './scratch.js';

const FILE = 'instances/all.yaml';
const homeWith = (text) =>
  loadHome(folderWith({ 'recipes/flag.yaml': recipe(), 'secrets.yaml': 'pin: x', [FILE]: text }));
const declaration = { recipe: 'flag', version: 1, parameters: { label: { '!secret': 'pin' } } };

test('a new instance gets its own file, which names the schema if there is one', () => {
  const home = homeWith('');
  expect(addInstance(home, 'a', declaration).after).toBe(instance('a', '!secret pin'));
  initHome(home.dir);
  const edit = addInstance(home, 'a', declaration);
  expect(edit.after).toMatch(/^# yaml-language-server: \$schema=\.\.\/\.schemas\/instances.json\n/);
  applyEdit(home, edit);
  expect(loadHome(home.dir).instances[0].declaration).toEqual(declaration);
});

test('adding overwrites nothing', () => {
  const home = homeWith(instance('a'));
  expect(addInstance(home, 'all', declaration).after).toBe(instance('a') + instance('all', '!secret pin'));
  expect(() => addInstance(home, 'a', declaration)).toThrow(/already/);
  expect(() => addInstance(home, '../a', declaration)).toThrow(/cannot be the id/);
});

test('removing leaves the others, and the file goes with the last, even a broken one', () => {
  const home = homeWith(`${instance('hall')}# about b\nb: {recipe: gone}\n`);
  expect(() => removeInstance(home, 'hal')).toThrow(/Did you mean hall/);
  applyEdit(home, removeInstance(home, 'hall'));
  expect(readFileSync(join(home.dir, FILE), 'utf8')).toBe('# about b\nb: {recipe: gone}\n');
  applyEdit(home, removeInstance(home, 'b'));
  expect(existsSync(join(home.dir, FILE))).toBe(false);
});

test('a migration of several instances changes only their keys and values, in the same encoding', () => {
  const text = (version, key, value) =>
    [
      '\ufeff# Büro',
      'a: &a',
      "    recipe: 'flag'",
      `    version: ${version}   # written for`,
      '    parameters:',
      `        ${key}: ${value}  # long enough`,
      '        label: !secret pin',
      '',
      'b: {<<: *a, name: B}',
      `c: {recipe: flag, parameters: {${key}: ${value}, label: "x"}, version: ${version}}`,
    ].join('\r\n');
  const home = homeWith(Buffer.from(text(1, 'wait', 600), 'utf16le'));
  const edits = updateInstances(
    home,
    home.instances.map(({ id, declaration, parameters }) => ({
      id,
      declaration: { ...declaration, version: 2, parameters: { label: parameters.label, hold: '10min' } },
      renames: [{ path: ['parameters'], from: 'wait', to: 'hold' }],
    })),
  );
  expect(edits).toHaveLength(1);
  applyEdit(home, edits[0]);
  expect(readFileSync(join(home.dir, FILE), 'utf16le')).toBe(text(2, 'hold', '10min'));
});

test('what was typed meanwhile is not overwritten', () => {
  const home = homeWith(instance('a'));
  const edit = updateInstance(home, 'a', declaration);
  appendFileSync(join(home.dir, FILE), '  pin: true\n');
  expect(() => applyEdit(home, edit)).toThrow(/has changed/);
  expect(() => updateInstance(home, 'a', declaration)).toThrow(/has changed/);
});

test('git applies the printed patches', () => {
  const home = homeWith(instance('a'));
  const apply = (edit) => execFileSync('git', ['apply'], { cwd: home.dir, input: formatEdit(edit) });
  apply(updateInstance(home, 'a', declaration));
  apply(addInstance(home, 'b', declaration));
  expect(loadHome(home.dir).instances.map((each) => each.declaration)).toEqual([declaration, declaration]);
  apply(removeInstance(home, 'a'));
  expect(existsSync(join(home.dir, FILE))).toBe(false);
});

test('git applies a patch to a file with a byte-order mark and CRLF', () => {
  const home = homeWith(`\ufeff${instance('a').replaceAll('\n', '\r\n')}`);
  execFileSync('git', ['apply'], { cwd: home.dir, input: formatEdit(updateInstance(home, 'a', declaration)) });
  expect(loadHome(home.dir).instances[0].declaration).toEqual(declaration);
});
