import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import * as dsl from '../../src/dsl/index.js';
import { Consumer } from '../support/consumer.js';

const NAMES = Object.keys(dsl).join(', ');
const PRELUDE = `
const lamp = thing('lamp', 'light'), lamps = thing('lamps', 'light', { multiple: true });
const bolt = thing('bolt', 'lock'), probe = thing('probe', 'sensor'), heating = thing('heating', 'thermostat');
const start = starter(lamp, 'on'), door = stateReader(bolt), heat = stateReader(probe), house = stateReader(home());
const act = action(lamp, 'on'), check = condition(start.on), wait = parameter('wait', 'duration');
const build = (flow = sequential(start, act)) => buildRecipe({ id: 'x', version: 1, flows: { run: flow } });`;

/** What both refuse, the message at run time, and the nearest code that both accept. */
const WRONG = [
  // Commands, fields and events
  ["action(lamp, 'lock')", 'The light "lamp" has no command "lock"', "action(bolt, 'lock')"],
  ["action(lamp, 'setBrightnes', 5)", 'Did you mean setBrightness?', "action(lamp, 'setBrightness', 5)"],
  ["action(probe, 'on')", 'It has none.', "action(lamps, 'on')"],
  ["action(lamp, 'setBrightness')", 'takes a number, not undefined', "action(lamp, 'setBrightness', heat.value)"],
  ["action(lamp, 'setBrightness', '5')", 'takes a number, not "5"', "action(lamp, 'setColor', 'red')"],
  ["action(lamp, 'on', 5)", 'takes no argument', "action(bolt, 'unlock', '5')"],
  ["action(heating, 'setMode', 'warm')", 'cannot take "warm"', "action(heating, 'setMode', 'heat')"],
  [
    "action(heating, 'setMode', parameter('m', 'string'))",
    'and not any text',
    "action(heating, 'setMode', parameter('m', 'string', { options: ['heat', { value: 'off' }], default: 'off' }))",
  ],
  ["action('light.hall', 'on')", 'action takes a thing', "action(home(), 'notify', 'Hi')"],
  ['door.brightness', 'The lock "bolt" has no field "brightness"', 'start.brightness'],
  ["starter(bolt, 'on')", 'no field or event to watch called "on"', "starter(bolt, 'locked')"],
  ["starter(home(), 'time')", 'no field or event to watch', "starter(home(), 'occupied')"],
  ["starter(home(), 'schedule')", 'takes a schedule', "starter(home(), 'schedule', parameter('at', 'time'))"],
  ['stateReader(lamps)', 'is a list', 'stateReader(lamp)'],
  ["thing('x', 'lamp')", 'no kind of thing "lamp"', "thing('x', 'light')"],
  ["thing('x', 'light', { many: true })", 'cannot have the key "many"', "thing('x', 'light', { name: 'X' })"],
  ["parameter('x', 'float')", 'no type of parameter', "parameter('x', 'number', { min: 0, unit: 'W' })"],
  ["parameter('x', 'boolean', { min: 1 })", 'parameters.x.min', "parameter('x', 'boolean', { default: true })"],
  // Types
  ['start.on.equals(1)', 'equals on a boolean takes a boolean, not 1', 'start.on.equals(door.locked)'],
  ["heat.value.equals('20')", 'takes a number, not "20"', 'heat.value.equals(20)'],
  ['heat.value.greaterThan(start.on)', 'takes a number, not a boolean', 'heat.value.greaterThan(start.brightness)'],
  ['heat.value.lessThan(wait)', 'not a duration', "heat.value.lessThan(parameter('n', 'integer'))"],
  ['start.on.greaterThan(0)', 'greaterThan does not apply to a boolean', 'start.brightness.greaterThan(0)'],
  ['door.state.equals(true)', 'takes text, not true', 'door.locked.equals(true)'],
  ["door.state.equals('unlockd')", 'Did you mean unlocked?', "door.state.equals('unlocked')"],
  ['door.state.equals(house.weekday)', 'cannot take "mon"', 'door.state.equals(stateReader(bolt).state)'],
  ['start.on.and(heat.value)', 'and takes a boolean, not a number', 'start.on.and(door.locked)'],
  ['house.time.between(1, 2)', 'takes a time of day', "house.time.between('1am', 'sunrise')"],
  ['condition(heat.value)', 'condition takes a boolean', 'condition(heat.value.between(1, 2))'],
  ['condition(!start.on)', 'a.not() for !a', 'condition(start.on.not())'],
  ['condition(heat.value > 5)', 'JavaScript cannot compute with it', 'condition(start.on, { forDuration: wait })'],
  ['delayFor(heat.value)', 'takes a duration, not a number', 'delayFor(wait)'],
  // Nesting
  ['parallel(start)', 'A starter cannot stand directly in a parallel', 'parallel(act, check, delayFor(1))'],
  ['parallel(manualStarter())', 'A manualStarter cannot', 'select(manualStarter())'],
  ['parallel(select(start))', 'A select cannot', 'sequential(select(start))'],
  ['parallel(parallel(act))', 'A parallel cannot', 'parallel(sequential(parallel(act)))'],
  ['parallel(door)', 'A stateReader cannot', 'sequential(door)'],
  ['parallel(suppressFor(1))', 'A suppressFor cannot', 'sequential(suppressFor(1))'],
  ['parallel(sequential(start, act))', 'A sequential with a starter cannot', 'parallel(sequential(act))'],
  ['select(select(start))', 'A select cannot', 'select(sequential(select(start)))'],
  ['select(parallel(act))', 'A parallel cannot', 'select(sequential(start, parallel(act)))'],
  ['select(door)', 'A stateReader cannot', 'select(sequential(start, door))'],
  ['select(start, act)', 'Each branch of a select begins with a starter', 'select(sequential(start, act))'],
  ['select(start, check)', 'Each branch of a select begins with a starter', 'select(sequential(start, check))'],
  ['select(sequential(act))', 'Each branch of a select begins with a starter', 'select(start, manualStarter())'],
  ['sequential(act, select(start))', 'A select must be the first node', 'sequential(select(start), act)'],
  ['sequential(start, select(start))', 'A select must be the first node', 'sequential(start, sequential(act))'],
  ['sequential(start, manualStarter())', 'begin with one select', 'sequential(manualStarter())'],
  ['sequential(act, sequential(start))', 'must be the first node', 'sequential(sequential(start), act)'],
  ['sequential(start, start.on)', 'takes nodes, not a boolean', 'sequential(start, check)'],
  ['sequential(start, [act])', 'Spread the list', 'sequential(start, ...[act])'],
  ['build(sequential(act))', 'must be a sequential that begins with a starter', 'build()'],
];

/** What no type can say. */
const WRONG_WHEN_RUN = [
  ["delayFor('soon')", '"soon" is not a duration'],
  ['delayFor(-1)', 'is negative'],
  ["starter(home(), 'schedule', '25:00')", 'schedule: '],
  ["house.time.after('mon 7:00')", 'is not a time of day'],
  ["action(lamp, 'setColor', 'rde')", 'is not a colour'],
  ["action(lamp, 'setBrightness', 255)", 'from 0 to 100'],
  ['heat.value.plus(NaN)', 'not NaN'],
  ["parameter('n', 'integer', { default: 5, max: 3 })", 'parameters.n.default: 5 is above the maximum'],
  ["parameter('n', 'integer', { optional: true })", 'must always have a value'],
  ["parameter('n', 'duration', { default: wait })", 'must be plain data'],
  ["thing('my lamp', 'light')", 'cannot be a name'],
  ['select()', 'is empty'],
  ['build(sequential(start, check))', 'has no action'],
  ['build(sequential(manualStarter(), check, act))', 'This starter is used by a node that it does not come before'],
  ['build(sequential(start, condition(door.locked), door, act))', 'This stateReader is used by a node'],
  ['build(sequential(select(start, sequential(manualStarter(), check)), act))', 'does not come before'],
  ['build(sequential(start, parallel(sequential(door, act)), condition(door.locked)))', 'does not come before'],
  ['build(sequential(select(start, start), act))', 'stands twice'],
  ["const any = starter(lamps, 'on'); build(sequential(select(any, start), condition(any.on), act))", 'its own branch'],
  ["build(sequential(start, action(thing('lamp', 'fan'), 'on')))", 'Two different things are called lamp'],
  ["build({ flow: sequential(start, act), mode: 'restrat' })", 'Did you mean restart?'],
  ["buildRecipe({ id: 'My Recipe', version: 1, flows: { run: sequential(start, act) } })", 'Write my-recipe'],
  ["buildRecipe({ id: 'x', version: 1, flows: { Run: sequential(start, act) } })", 'Write run'],
  ["buildRecipe({ id: 'x', version: 1 })", 'has no flow'],
];

const run = (code: string) => () => new Function(`{ ${NAMES} }`, `${PRELUDE}\n${code}`)(dsl);
const project = new Consumer().link();
afterAll(() => project.remove());

describe('the compiler', () => {
  const head = `import { ${NAMES} } from 'ha-recipes/dsl';${PRELUDE}\n`;

  test('refuses each wrong line, and nothing else', async () => {
    const errors = await project.typeErrors([
      project.write('wrong.ts', head + WRONG.map(([code]) => `${code};\n`).join('')),
    ]);
    const lines = [...errors.matchAll(/^wrong\.ts\((\d+),\d+\): error/gm)].map(([, line]) => Number(line));
    const refused = [...new Set(lines)].map((line) => WRONG[line - head.split('\n').length]?.[0]);
    expect(refused, errors).toEqual(WRONG.map(([code]) => code));
  });

  test('accepts the right ones, and the examples', async () => {
    const examples = readFileSync(new URL('examples.ts', import.meta.url), 'utf8');
    const files = [
      project.write('right.ts', head + WRONG.map(([, , code]) => `${code};\n`).join('')),
      project.write('examples.ts', examples.replace('../../src/dsl/index.js', 'ha-recipes/dsl')),
    ];
    expect(await project.typeErrors(files)).toBe('');
  });
});

describe('plain JavaScript', () => {
  test.each([...WRONG, ...WRONG_WHEN_RUN])('refuses %s', (code, message, right = '') => {
    expect(run(code)).toThrow(message);
    expect(run(right)).not.toThrow();
  });

  test("an uncaught refusal shows the author's line, and no other of the stack", async () => {
    const source = "import { action, thing } from 'ha-recipes/dsl';\n\naction(thing('lamp', 'light'), 'of');\n";
    const { code, text } = await project.run(process.execPath, [project.write('slip.js', source)]);
    expect(code).toBe(1);
    expect(text).toContain('Did you mean o');
    expect(text.match(/^\s+at .*/gm)).toEqual([expect.stringMatching(/slip\.js:3:1$/)]);
    expect(text.length).toBeLessThan(1000);
  });
});
