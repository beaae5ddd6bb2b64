import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../home/scratch.js';
import { ROOT } from '../support/home.js';
import { play, scenariosOf, testScenarios } from '../support/scenarios.js';
import { RECIPES } from './bundled.js';

testScenarios(ROOT);

/** A slip that an author might make in each recipe: the file, what it says, and what it would say. */
const SLIPS = [
  ['blueprints/appliance-done', 'not wait.completed and is_number(states(power))', 'not wait.completed'],
  ['recipes/away-mode', "['home', 'unknown', 'unavailable']", "['home']"],
  ['recipes/button-actions', '[3, first', '[0, first'],
  ['recipes/daily-peak', 'age != 0 or ', ''],
  ['blueprints/door-left-open', 'reminders + 1', 'reminders'],
  ['recipes/fade-to-off', "lit | select('is_state', 'on') | reject", 'lit | reject'],
  ['blueprints/humidity-fan', 'damp_above - drop', 'damp_above'],
  ['recipes/irrigation-pause', 'if valve in running or', 'if true or'],
  ['blueprints/low-battery', '< low_below', '<= low_below'],
  ['blueprints/mirror-state', ' != invert', ''],
  ['blueprints/motion-lights', 'ours and not by_hand', 'ours'],
  ['blueprints/oven-notice', 'event_data: { action: "turn off {{ oven }}" }', ''],
  ['recipes/room-climate', '(value - 32) / 1.8', 'value'],
  ['recipes/scheduled-switch', "switches | reject('has_value') | list", '[]'],
  ['blueprints/sun-covers', 'gap > 3 and', 'gap | abs > 3 and'],
  ['blueprints/thermostat', '< min_cycle', '< 0'],
];

test('a slip in any recipe fails one of its scenarios', async () => {
  const dir = folderWith();
  for (const folder of ['recipes', 'blueprints']) cpSync(join(ROOT, folder), join(dir, folder), { recursive: true });
  for (const [name, right, wrong] of SLIPS) {
    const text = readFileSync(join(dir, `${name}.yaml`), 'utf8');
    expect(text).toContain(right);
    writeFileSync(join(dir, `${name}.yaml`), text.replace(right, wrong));
  }
  const results = await play(scenariosOf(dir).filter(({ steps }) => !steps.some(({ restart }) => restart)));
  // At a step, and so not because the recipe has become invalid.
  const caught = results.filter(({ failures }) => failures[0]?.message.match(/^(Expected|Did not expect) /));
  expect([...new Set(caught.map(({ recipe }) => recipe))]).toEqual(RECIPES.map(({ id }) => id));
});
