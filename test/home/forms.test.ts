import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { example, TestHome } from '../support/home.js';
import { blueprint } from './scratch.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** Ways to save any file. */
const SAVED = {
  plain: Buffer.from,
  bom: (text) => Buffer.from(`\ufeff${text}`),
  notepad: (text) => utf16(`\ufeff${crlf(text)}`),
  utf16be: (text) => utf16(`\ufeff${text}`).swap16(),
  unmarked: utf16,
  western: (text) => Buffer.from(crlf(text), 'latin1'),
  mac: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  trailing: (text) => Buffer.from(text.replaceAll('\n', '  \n')),
  unended: (text) => Buffer.from(text.trimEnd()),
  marked: (text) => Buffer.from(`---\n${text}...\n`),
  directive: (text) => Buffer.from(`%YAML 1.1\n---\n${text}`),
  indented: (text) => Buffer.from(text.replace(/^(?=.)/gm, '  ')),
};

const hall = (id, recipe = 'night-light') => `# Für die Küche
${id}:
  recipe: ${recipe}
  version: 1
  name: Café
  things: {sensor: binary_sensor.hall, lights: [light.a]}
  parameters:
    wait: 90 # seconds
`;

/** Ways to type the same instance. */
const TYPED = {
  capitals: (text) => text.replace('binary_sensor.hall', 'Binary_Sensor.HALL'),
  quoted: (text) => text.replace('90', '"90"').replace('version: 1', "version: '1'"),
  single: (text) => text.replace('[light.a]', 'light.a'),
  anchor: (text) => text.replace('{sensor: binary_sensor.hall,', '{<<: &shared {sensor: binary_sensor.hall},'),
  switch: (text) => `${text}  pin: No\n`,
};

function save(home, file, bytes) {
  home.write(file, '');
  writeFileSync(join(home.dir, file), bytes);
}

/** What each instance renders to, without its id and that of its recipe. */
async function rendered(home) {
  const { instances, errors } = await home.json('render');
  expect(errors).toBeUndefined();
  return Object.fromEntries(
    instances.map(({ id, recipe, objects }) => [id, JSON.stringify(objects).replaceAll(recipe, '').replaceAll(id, '')]),
  );
}

function expectAllAlike(results, count) {
  expect(results.is_plain).toContain('Café');
  expect(Object.values(results)).toEqual(Array(count).fill(results.is_plain));
}

test('instances give the same however they are saved or typed, and a rewrite keeps each form', async () => {
  const home = new TestHome().write('recipes/v2.yaml', example('night-light.v2.yaml'));
  for (const [name, saved] of Object.entries(SAVED)) save(home, `instances/${name}.yaml`, saved(hall(`is_${name}`)));
  for (const [name, typed] of Object.entries(TYPED)) home.write(`instances/${name}.YML`, typed(hall(`is_${name}`)));
  for (const name of ['plain.yaml~', '.plain.yaml.swp', '#plain.yaml#', 'plain.yaml.bak', '@eaDir/plain.yaml'])
    home.write(`instances/${name}`, hall('is_plain'));
  home.write('instances/empty.yaml', '').write('instances/empty.json', '');
  const before = await rendered(home);
  expectAllAlike(before, Object.keys({ ...SAVED, ...TYPED }).length);

  await home.ok('migrate', '--write');
  for (const [name, saved] of Object.entries(SAVED)) {
    const migrated = hall(`is_${name}`).replace('version: 1', 'version: 2').replace('wait', 'hold');
    expect(readFileSync(join(home.dir, `instances/${name}.yaml`)), name).toEqual(saved(migrated));
  }
  expect(await rendered(home)).toEqual(before);
});

test('so do recipes and the blueprints that they bring', async () => {
  const home = new TestHome();
  for (const [name, saved] of Object.entries(SAVED)) {
    const recipe = example('night-light.v1.yaml')
      .replace('id: night-light', `id: as-${name}`)
      .replace('blocked }', 'gesperrt für alle }');
    save(home, `recipes/${name}.YAML`, saved(`${recipe}  plan: {kind: blueprint, file: ${name}-plan.yaml}\n`));
    save(home, `recipes/${name}-plan.yaml`, saved(blueprint('Menü')));
    home.write(`instances/${name}.yaml`, hall(`is_${name}`, `as-${name}`));
  }
  expectAllAlike(await rendered(home), Object.keys(SAVED).length);
});

test.each([
  ['secrets.YAML', 'wait: 1', /secrets.YAML .*not read[\s\S]*Rename it to secrets.yaml/],
  ['secrets.yaml', '```yaml\nwait: 1\n```', /secrets.yaml:1:1 .*code fence/],
  [`instances/${'a/'.repeat(40)}b.yaml`, '', /limit of 32 levels/],
])('%s gets a message that names the cause', async (file, text, message) => {
  const home = new TestHome().write('recipes/v1.yaml', example('night-light.v1.yaml')).write(file, text);
  home.write('instances/hall.yaml', hall('hall').replace('90', '!secret wait'));
  expect(await home.expect(1, 'validate')).toMatch(message);
});
