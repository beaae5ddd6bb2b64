import { expect, test } from 'vitest';
import { parse } from 'yaml';
import {
  action,
  buildRecipe,
  condition,
  home,
  manualStarter,
  parallel,
  parameter,
  sequential,
  stateReader,
  text,
  thing,
} from '../../src/dsl/index.js';
import { TestHome } from '../support/home.js';

const greet = (...values) => sequential(manualStarter(), ...values.map((it) => action(home(), 'notify', text`${it}`)));

test('a thing requires just what the flows use of it', () => {
  const [blind, lamp, plain] = [thing('blind', 'cover'), thing('lamp', 'light'), thing('plain', 'light')];
  const flows = {
    one: sequential(manualStarter(), condition(stateReader(blind).position.lessThan(5)), action(plain, 'on')),
    two: sequential(manualStarter(), action(blind, 'stop'), action(lamp, 'setColor', 'red')),
  };
  expect(parse(buildRecipe({ id: 'x', version: 1, flows })).things).toEqual({
    blind: { domain: 'cover', supported_features: 4 + 8 },
    plain: { domain: 'light' },
    lamp: { domain: 'light', attributes: ['rgb_color'] },
  });
});

test('a flow gives the same text each time, and a helper never takes the role of a flow', () => {
  const recipe = { id: 'x', version: 1, flows: { run: greet('a'), run_start: greet('b') } };
  expect(buildRecipe(recipe)).toBe(buildRecipe(recipe));
  expect(Object.keys(parse(buildRecipe(recipe)).creates)).toEqual([
    'run_start_2',
    'run',
    'run_start_start',
    'run_start',
  ]);
});

test('a reading from before a parallel is kept, since one branch may act before another reads', () => {
  const plug = thing('plug', 'switch');
  const before = stateReader(plug);
  const run = sequential(manualStarter(), before, parallel(action(plug, 'toggle'), condition(before.on)));
  const [kept, branches] = parse(buildRecipe({ id: 'x', version: 1, flows: { run } })).creates.run.config.actions;
  expect(kept).toEqual({ variables: { plug_state: '{{ [states(<%= things.plug %>)] }}' } });
  expect(JSON.stringify(branches)).toContain("{{ plug_state[0] == 'on' }}");
});

test('a migration computes, renames and drops, without the old recipe at hand', async () => {
  const [who, wait, quiet] = [parameter('who', 'string'), parameter('none', 'integer'), parameter('quiet', 'boolean')];
  const flow = sequential(
    greet(parameter('words', 'string'), parameter('seconds', 'number'), parameter('fixed', 'string')),
    condition(parameter('loud', 'boolean').and(parameter('long', 'boolean'))),
  );
  const step = {
    from: 1,
    parameters: {
      words: text`It's \\ %> ${who}`,
      seconds: wait.plus(-1).times(60),
      loud: quiet.not(),
      long: wait.between(2, 9).and(who.notEquals('Bo')),
      fixed: 'always',
    },
    drop: [parameter('beep', 'boolean'), thing('bell', 'switch')],
  };
  const dir = new TestHome().write(
    'recipes/x.yaml',
    buildRecipe({ id: 'x', version: 2, flows: { flow }, migrations: [step] }),
  );
  const values = { things: { bell: 'switch.a' }, parameters: { who: 'Al', none: 3, quiet: true, beep: true } };
  await dir.write('instances/a.yaml', { a: { recipe: 'x', version: 1, ...values } }).ok('migrate', '--write');
  const { things = {}, parameters } = parse(dir.read('instances/a.yaml')).a;
  expect(things).toEqual({});
  expect(parameters).toEqual({ words: "It's \\ %> Al", seconds: 120, loud: false, long: true, fixed: 'always' });
});
