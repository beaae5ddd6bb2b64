import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { HaRecipesError, load, plan, reconcile } from '../../src/api/index.js';
import { eventually, useHass } from '../support/hass.js';
import { TestHome } from '../support/home.js';

const hass = useHass();
const at = (home: TestHome) => ({ url: hass.url, token: hass.token, dataDir: home.dataDir });
const look = () => ({ url: hass.url, token: hass.token });
const flag = (name: string) => ({ flag: { kind: 'input_boolean', config: { name } } });

test('a home is planned, created, changed and pruned', async () => {
  const home = new TestHome().single('hall', flag('One'));
  const loaded = await load(home.dir);
  expect(loaded).toEqual({ dir: home.dir, instances: [{ id: 'hall', recipe: 'hall', version: 1 }], warnings: [] });
  const change = {
    action: 'create',
    instance: 'hall',
    kind: 'input_boolean',
    id: 'input_boolean.hall_flag',
    fields: [],
  };
  const instance = { id: 'hall', recipe: 'hall', version: 1 };
  const result = (health: string, ...changes) => ({
    ok: true,
    changes,
    instances: [{ ...instance, health }],
    errors: [],
    warnings: [],
  });

  expect(await plan(loaded, look())).toEqual(result('pending', change));
  expect(await hass.state(change.id)).toBeUndefined();
  expect(await reconcile(loaded, at(home))).toEqual(result('ok', change));
  expect(await reconcile(loaded, at(home))).toEqual(result('ok'));

  home.single('hall', flag('Two'));
  expect((await reconcile(await load(home.dir), at(home))).changes).toEqual([
    { ...change, action: 'update', fields: ['name'] },
  ]);
  expect((await hass.state(change.id)).attributes.friendly_name).toBe('Two');

  const empty = await load(home.remove('instances/hall.yaml').dir);
  expect(await reconcile(empty, at(home))).toMatchObject({ changes: [], instances: [{ health: 'orphaned' }] });
  expect((await reconcile(empty, { ...at(home), prune: true })).changes).toEqual([]);
  expect((await reconcile(empty, { ...at(home), prune: true, allowEmpty: true })).changes).toEqual([
    { ...change, action: 'delete' },
  ]);
  expect(await hass.state(change.id)).toBeUndefined();
  expect(readdirSync(home.dataDir)).not.toEqual([]);
});

test('with an error in one instance nothing is written, and the result says where it is', async () => {
  const home = new TestHome().single('good', flag('Good'));
  home.single('bad', flag('Bad'), {
    recipe: { things: { lamp: {} } },
    instance: { things: { lamp: 'light.bed_lihgt' } },
  });
  const { ok, changes, errors } = await reconcile(await load(home.dir), at(home));
  expect({ ok, changes }).toEqual({ ok: false, changes: [] });
  expect(errors).toEqual([
    {
      file: 'instances/bad.yaml',
      line: 5,
      column: 11,
      subject: 'bad.things.lamp',
      message: 'light.bed_lihgt does not exist.',
      hint: 'Did you mean light.bed_light?',
    },
  ]);
  expect(await hass.state('input_boolean.good_flag')).toBeUndefined();
});

test('the files route, with secrets from elsewhere', async () => {
  const home = new TestHome().single(
    'filed',
    { run: { kind: 'script', config: { alias: '<%= parameters.word %>', sequence: [] } } },
    {
      recipe: { parameters: { word: { type: 'string' } } },
    },
  );
  home.write('instances/filed.yaml', 'filed: {recipe: filed, version: 1, parameters: {word: !secret word}}');
  const loaded = await load(home.write('../mine.yaml', 'word: Sesame').dir, {
    secretsFile: join(home.scratch, 'mine.yaml'),
  });
  const result = await reconcile(loaded, { ...at(home), configDir: hass.configDir });
  expect(result.ok).toBe(true);
  expect(JSON.stringify([loaded, result])).not.toContain('Sesame');
  expect((await hass.state('script.filed_run')).attributes.friendly_name).toBe('Sesame');
  expect(readdirSync(join(hass.configDir, 'packages'))).toEqual([expect.stringContaining(home.owner)]);
});

test('what cannot give a result rejects, and writes nothing', async () => {
  const home = new TestHome().single('never', flag('Never'));
  const loaded = await load(home.dir);
  vi.stubEnv('HASS_TOKEN', hass.token);
  onTestFinished(() => vi.unstubAllEnvs());
  const calls = [
    [() => reconcile(loaded, { ...at(home), dryRun: true }), 'options.dryRun: is not an option.'],
    [() => reconcile(loaded, { ...at(home), prune: 'no' }), 'options.prune: must be true or false.'],
    [() => reconcile(loaded, { url: hass.url }), 'options.token: is missing.'],
    [() => reconcile(loaded, { ...at(home), token: 'wrong' }), 'token'],
    [() => reconcile({ ...loaded, instances: [] }, at(home)), 'This is not a home.'],
    [() => plan(home.dir, look()), 'This is not a home.'],
    [() => load(), 'takes the path of a folder'],
    [() => load(home.write('instances/broken.yaml', 'a: [').dir), 'instances/broken.yaml:1'],
  ];
  for (const [call, message] of calls) {
    const error = await call().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(HaRecipesError);
    expect(error.message).toContain(message);
    expect(error.problems).toHaveLength(1);
  }
  await expect(reconcile(loaded, { ...at(home), signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  expect(await hass.state('input_boolean.never_flag')).toBeUndefined();
});

test('a reconcile that is aborted on its way says what is unfinished', async () => {
  const home = new TestHome();
  const script = { kind: 'script', config: { sequence: [{ delay: 600 }] } };
  await reconcile(await load(home.single('halted', { script }).dir), at(home));
  await hass.call('script.turn_on', { entity_id: 'script.halted_script' });
  home.single('halted', { script: { ...script, config: { sequence: [{ delay: 5 }] } } });
  const stop = new AbortController();
  const outcome = reconcile(await load(home.dir), { ...at(home), wait: 600, signal: stop.signal });
  await eventually(async () => expect(JSON.stringify((await hass.rest('GET', 'events')).body)).toContain('_lock_'));
  // The result is the same before and during its wait for the run. This makes the second case the likely one.
  await sleep(300);
  stop.abort();
  expect(await outcome).toMatchObject({ ok: false, changes: [], errors: [{ subject: 'halted' }] });
  expect((await hass.state('script.halted_script')).state).toBe('on');
});
