import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { parse, stringify } from 'yaml';
import { buildRecipe } from '../../src/dsl/index.js';
import { testScenarios } from '../support/scenarios.js';
import { CAST, EXAMPLES } from './examples.js';
import { VOCABULARY } from './vocabulary.js';

const dir = mkdtempSync(join(tmpdir(), 'ha-recipes-dsl-'));
afterAll(() => rmSync(dir, { recursive: true }));
mkdirSync(join(dir, 'recipes'));

for (const [id, { flow, cast, given, scenarios }] of Object.entries({ ...EXAMPLES, ...VOCABULARY })) {
  const recipe = buildRecipe({ id, version: 1, flows: { run: flow } });
  const names = Object.keys(parse(recipe).things ?? {});
  const standIns = { ...CAST, ...cast };
  const file = {
    given: {
      ...given,
      things: Object.fromEntries(names.map((name) => [name, Object.keys(standIns[name])])),
      states: Object.assign({}, ...names.map((name) => standIns[name]), given?.states),
    },
    scenarios: Object.entries(scenarios).map(([name, it]) => ({ name, ...(Array.isArray(it) ? { steps: it } : it) })),
  };
  writeFileSync(join(dir, `recipes/${id}.yaml`), recipe);
  writeFileSync(join(dir, `recipes/${id}.scenarios.yaml`), stringify(file, { aliasDuplicateObjects: false }));
}

testScenarios(dir);
