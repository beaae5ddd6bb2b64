import { expect, test } from 'vitest';
import { cacheFolder } from '../../src/sandbox/cache.js';
import { TestHome } from '../support/home.js';

const turn = (state) => ({ action: `light.turn_${state}`, target: { entity_id: 'light.lamp' } });
const rings = [{ trigger: 'event', event_type: 'ring' }];

function homeWith(recipes) {
  const home = new TestHome();
  for (const [id, { config, steps }] of Object.entries(recipes)) {
    const creates = { run: { kind: 'automation', config: { alias: id, triggers: rings, ...config } } };
    const things = { lamp: { domain: 'light' } };
    const text = JSON.stringify({ id, version: 1, things, creates }).replaceAll('light.lamp', '<%= things.lamp %>');
    const given = { states: { 'light.lamp': 'off' }, things: { lamp: 'light.lamp' } };
    home.write(`recipes/${id}.json`, text);
    home.write(`recipes/${id}.scenarios.yaml`, { given, scenarios: [{ name: 'rings', steps }] });
  }
  return home;
}

test('test reports each way to fail with its line and trace, and keeps the scenarios apart', async () => {
  const lights = [{ fire: 'ring' }, { expect: { calls: ['light.turn_on light.lamp'] } }];
  const home = homeWith({
    good: {
      config: { actions: [turn('on'), { delay: { days: 2 } }, turn('off')] },
      steps: [...lights, { wait: '2d' }, { expect: { states: { 'light.lamp': 'off' } } }],
    },
    wrong: { config: { conditions: ['{{ 1 > 2 }}'], actions: [turn('on')] }, steps: lights },
    throws: { config: { actions: [turn('on'), { delay: '{{ 1 / 0 }}' }] }, steps: lights },
    loops: { config: { actions: [{ repeat: { while: '{{ true }}', sequence: [turn('on')] } }] }, steps: lights },
    invalid: { config: { actions: [{ lihgt: 'on' }] }, steps: lights },
  });
  const { code, stdout, text } = await home.start(['test', '--route', 'api'], { HA_RECIPES_CACHE: cacheFolder('.') })
    .ended;
  const about = (id) => new RegExp(`^${id}\\n(?: .*\\n)+`, 'm').exec(stdout)?.[0];

  expect(stdout, text).toMatch(/^1 passed, 4 failed$/m);
  expect(code).toBe(1);
  expect(about('good')).toBe('good\n  ✓ rings\n');
  expect(about('wrong')).toMatch(
    /wrong.scenarios.yaml:\d+:\d+ +Expected light.turn_on light.lamp, but there was no call/,
  );
  expect(about('wrong')).toMatch(/Trace of automation.test_run at 12:00:00, on event 'ring': failed_conditions/);
  expect(about('wrong')).toContain('{{ 1 > 2 }} → false');
  expect(about('throws')).toMatch(/Home Assistant logged: .*ZeroDivisionError/);
  expect(about('loops')).toContain('endless loop');
  expect(about('invalid')).toContain('recipes/invalid.json');
  expect(stdout).not.toMatch(/scenario\d/);
});
