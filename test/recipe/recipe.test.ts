import { describe, expect, it } from 'vitest';
import { restoreRecipe } from '../../src/recipe/recipe.js';
import { instanceFromText, recipe, recipeFromText, refusalOf } from './language.js';

describe('a recipe', () => {
  it('is refused with every fault, each at its line', () => {
    const text = `id: Night Light
version: 1
descripton: x
things:
  lamp: {domian: light}
parameters:
  hold: {type: duraton}
  level: {type: integer, max: 9, default: 10, widget: slider}
creates:
  main-run: {kind: binary_sensor}
  flag: {kind: input_boolean, config: {name: <%= parameters.levl %>}}
`;
    const report = refusalOf(() => recipeFromText(text));
    for (const expected of [
      /:1:5 {2}id: .*\n {2}Write night-light\./,
      /:3:1 {2}descripton: .*\n {2}Did you mean description\?/,
      /:5:10 {2}things.lamp.domian: .*\n {2}Did you mean domain\?/,
      /:7:16 .*\n {2}Did you mean duration\?/,
      /:8:\d+ {2}parameters.level.default: 10 is above the maximum of 9/,
      /:8:\d+ .*a slider needs both min and max/,
      /:10:3 .*\n {2}Write main_run\./,
      /:10:\d+ .*\n {2}Did you mean template.binary_sensor\?/,
      /:11:\d+ .*\n {2}Did you mean .*level/,
    ]) {
      expect(report).toMatch(expected);
    }
  });

  it.each([
    [{ version: 0 }, 'version: must be a whole number'],
    [{ creates: {} }, 'needs a role that is not a blueprint'],
    [{ creates: { run: { kind: 'automation' } } }, 'needs a config'],
    [{ creates: { run: {} } }, 'creates.run.kind: is missing'],
    [{ things: ['a'] }, 'things: must be a map'],
    [{ things: { a: { type: 'area', domain: 'light' } } }, 'applies to entities only'],
    [{ parameters: { a: 5 } }, 'needs a type'],
    [{ parameters: { a: { type: 'duration', min: 'soon' } } }, 'min: "soon" is not a duration'],
    [{ parameters: { a: { type: 'number', min: 2, max: 1 } } }, 'more than max'],
    [{ parameters: { a: { type: 'string', pattern: 'a)(b' } } }, 'not a regular expression'],
    [{ parameters: { a: { type: 'string', widget: 'pulldown' } } }, 'needs options'],
    [{ parameters: { a: { type: 'color', widget: 'slider' } } }, 'must be entry'],
    [{ parameters: { a: { type: 'selector', default: { '!secret': 'pin' } } } }, 'cannot refer to a secret'],
    [{ migrations: [{ from: 2, to: 3 }] }, 'later than this version'],
    [{ migrations: [{ from: 1 }, { from: 1 }] }, 'an earlier step also leads'],
    [{ migrations: [{ from: 1, parameters: { gone: 1 } }] }, 'the new name stands on the left'],
    [
      { parameters: { a: { type: 'string' } }, migrations: [{ from: 1, parameters: { a: 'old.parameters.b' } }] },
      'plain text',
    ],
  ])('is refused for %j', (fields, reason) => {
    expect(refusalOf(() => recipe(2, fields))).toContain(reason);
  });

  it('gathers its change notes', () => {
    expect(recipe(2, { changes: 'Faster.' }).changes).toEqual({ 2: 'Faster.' });
    const migrations = [{ from: 2, notes: 'Renamed.' }];
    expect(recipe(3, { changes: { 2: 'A.', 3: 'B.' }, migrations }).changes).toEqual({ 2: 'A.', 3: 'B.\nRenamed.' });
  });

  it('has a digest that follows the content of its files, not their place', () => {
    const blueprint = (name) => `blueprint: {name: ${name}, domain: script}\nsequence: []\n`;
    const text = (file) => `id: a\nversion: 1\ncreates: {plan: {kind: blueprint, file: ${file}}, t: {kind: timer}}`;
    const load = (file, name) => recipeFromText(text(file), { [file]: blueprint(name) });
    const original = load('x.yaml', 'A');
    expect(load('other/y.yaml', 'A').digest).toBe(original.digest);
    expect(load('x.yaml', 'B').digest).not.toBe(original.digest);
    expect(restoreRecipe(JSON.parse(JSON.stringify(original.source)), 'archive').creates).toEqual(original.creates);
    expect(refusalOf(() => recipeFromText(text('x.yaml')))).toMatch(/^recipe.yaml:3:\d+ .*x.yaml does not exist/);
  });
});

describe('an instance', () => {
  const hall = (lines, secrets) => instanceFromText(`living_room:\n  recipe: lamp\n  version: "2"\n${lines}`, secrets);

  it('is read with its defaults, and only its own secrets', () => {
    const parsed = hall('  pin: yes\n  things:\n  parameters: {a: [!secret pin]}\n  entity_ids: {run: Automation.A}', {
      pin: 4711,
      other: 1,
    });
    expect(parsed).toMatchObject({
      version: 2,
      name: 'Living room',
      pin: true,
      things: {},
      entityIds: { run: 'automation.a' },
    });
    expect(parsed.secrets).toEqual({ pin: 4711 });
    expect(JSON.stringify([parsed.declaration, parsed.parameters])).not.toContain('4711');
  });

  it.each([
    ['  paramters: {}', 'Did you mean parameters?'],
    ['  drift: repiar', 'Did you mean repair?'],
    ['  name: !secret pin', "only for a parameter's value"],
    ['  parameters: !secret pin', "only for a parameter's value"],
    ['  parameters: {a: !secret pni}', 'Did you mean pin?'],
    ['  entity_ids: {run: hall}', 'not an entity id'],
    ['  overrides: {run: 5}', 'must be a map'],
  ])('is refused for %s', (line, reason) => {
    const report = refusalOf(() => hall(line, { pin: 4711 }));
    expect(report).toContain(reason);
    expect(report.match(/^hall.yaml:4:/gm)).toHaveLength(1);
  });

  it('needs a version, and an id that can be part of an entity id', () => {
    expect(refusalOf(() => instanceFromText('Küche-1: {recipe: a}'))).toMatch(
      /Write kuche_1[\s\S]*version: is missing/,
    );
  });
});

it('limits its roles', () => {
  const creates = Object.fromEntries(Array.from({ length: 501 }, (_, i) => [`r${i}`, { kind: 'input_boolean' }]));
  expect(refusalOf(() => recipe(1, { creates }))).toContain('creates: passes the limit of 500 entries.');
});
