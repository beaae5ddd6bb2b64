import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, useHass } from '../support/hass.js';
import { TestHome } from '../support/home.js';
import { entitiesWith, loaded, stateOf } from '../support/objects.js';

const hass = useHass();

const pausing = (input: string, more = 'default: 120') => `# Kept as it is.
blueprint:
  name: Pause
  domain: automation
  input:
    ${input}: {${more}}
triggers: [{trigger: event, event_type: never}]
actions: [{delay: !input ${input}}]
`;
const paths = async () => Object.keys(await hass.ws('blueprint/list', { domain: 'automation' }));
const delayOf = async (path: string) =>
  (await hass.ws('blueprint/substitute', { domain: 'automation', path, input: {} })).substituted_config.actions[0]
    .delay;

test('a plain blueprint is installed, repaired, exported and pruned', async () => {
  const home = new TestHome(hass).write('blueprints/mine/pause.yaml', pausing('wait'));
  expect(await home.ok('reconcile')).toContain('+ mine/pause.yaml');
  expect(await home.ok('reconcile')).toContain('0 created, 0 updated, 0 deleted');

  const yaml = pausing('wait', 'default: 5');
  await hass.ws('blueprint/save', { domain: 'automation', path: 'mine/pause.yaml', yaml, allow_override: true });
  expect(await home.expect(2, 'plan', '--check')).toContain('edited in Home Assistant');
  expect(await home.ok('reconcile')).toContain('Backed up to');
  expect(await delayOf('mine/pause.yaml')).toBe(120);
  await hass.ws('blueprint/delete', { domain: 'automation', path: 'mine/pause.yaml' });
  await home.ok('reconcile');
  expect(await paths()).toContain('mine/pause.yaml');

  await home.ok('export', '../copy', '--owner', home.owner);
  expect(readFileSync(join(home.scratch, 'copy/blueprints/automation/mine/pause.yaml'), 'utf8')).toBe(pausing('wait'));
  await home.ok('plan', '--check', '--home', '../copy');

  expect(await home.remove('blueprints').ok('reconcile')).toContain('--prune');
  expect(await paths()).toContain('mine/pause.yaml');
  await home.ok('reconcile', '--prune', '--allow-empty');
  expect(await paths()).not.toContain('mine/pause.yaml');
});

test('a blueprint is not replaced at the cost of an automation made from it, unless forced', async () => {
  const home = new TestHome(hass).write('blueprints/pause.yaml', pausing('wait'));
  await home.ok('reconcile');
  const stub = { alias: 'Bystander', use_blueprint: { path: 'pause.yaml', input: { wait: 600 } } };
  await hass.rest('POST', 'config/automation/config/bystander', stub);
  const delay = async () => (await loaded(hass, 'automation.bystander')).actions[0].delay;
  await eventually(delay);

  await home.write('blueprints/pause.yaml', pausing('wait', 'default: 30')).ok('reconcile');
  expect(await delayOf('pause.yaml')).toBe(30);
  home.write('blueprints/pause.yaml', pausing('hold', ''));
  expect(await home.expect(1, 'plan')).toMatch(
    /automation\.bystander would lose its value for wait, and would stop loading/,
  );
  home.write('blueprints/pause.yaml', pausing('hold'));
  expect(await home.expect(1, 'reconcile')).toContain('--force');
  expect(await delay()).toBe(600);
  expect(await home.ok('reconcile', '--force')).toContain('would lose its value for wait');
  await eventually(async () => expect(await delay()).toBe(120));
  await home.ok('plan', '--check');
});

test('a blueprint that Home Assistant refuses is an error each time, and the old one stays', async () => {
  const home = new TestHome(hass).write('blueprints/odd.yaml', pausing('wait'));
  await home.ok('reconcile');
  home.write(
    'blueprints/odd.yaml',
    pausing('wait', 'default: 7, selector: {number: {min: 9, max: 1, mode: sideways}}'),
  );
  for (let run = 0; run < 2; run++) expect(await home.expect(1, 'reconcile')).toContain('odd.yaml');
  expect(await delayOf('odd.yaml')).toBe(120);
  await home.write('blueprints/odd.yaml', pausing('wait')).ok('plan', '--check');
});

test('`create` gives an imported blueprint its helper, which keeps its value through a renamed input', async () => {
  const counting = (input: string) => `blueprint:
  name: Tally
  domain: automation
  input:
    ${input}: {name: Count, selector: {entity: {filter: {domain: counter}}}}
    note: {selector: {entity: {domain: input_text}}}
triggers: [{trigger: event, event_type: tally}]
actions:
  - {action: counter.increment, target: {entity_id: !input ${input}}}
  - {action: input_text.set_value, target: {entity_id: !input note}, data: {value: done}}
`;
  const things = { count: 'create', note: { create: { name: 'Last word', icon: 'mdi:pen' } } };
  const home = new TestHome(hass).write('tally.yaml', counting('count'));
  await home.ok('import', 'blueprint', 'tally.yaml', '--id', 'tally');
  await home.write('instances/a.yaml', { door: { recipe: 'tally', version: 1, things } }).ok('reconcile');
  await hass.rest('POST', 'events/tally');
  await eventually(async () => expect(await stateOf(hass, 'input_text.door_note')).toBe('done'));
  expect((await hass.state('input_text.door_note')).attributes.friendly_name).toBe('Last word');

  await home.write('tally.yaml', counting('total')).ok('import', 'blueprint', 'tally.yaml', '--id', 'tally');
  await home.ok('reconcile');
  await home.ok('migrate', '--write');
  expect(home.read('instances/a.yaml')).toMatch(/total: create\n\s+note:\n\s+create:/);
  await home.ok('reconcile');
  await hass.rest('POST', 'events/tally');
  await eventually(async () => expect(await stateOf(hass, 'counter.door_count')).toBe('2'));
  await home.remove('instances').ok('reconcile', '--prune', '--allow-empty');
  expect(await entitiesWith(hass, '.door_')).toEqual([]);
});
