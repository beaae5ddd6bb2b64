import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, useHass } from '../support/hass.js';
import { ROOT } from '../support/home.js';

const hass = useHass();

/** Sets a sensor, and waits for a demo device. */
async function leadsTo(sensor, state, device, expected) {
  await hass.setState(sensor, state);
  await eventually(async () => expect((await hass.state(device)).state).toBe(expected));
}

const told = (text) =>
  eventually(async () => expect(JSON.stringify(await hass.ws('persistent_notification/get'))).toContain(text));

/** Each with no helper, and with its defaults but for long times. `run` is the editor's Run button. */
const USES = {
  'appliance-done': {
    states: { 'sensor.dryer': '0' },
    input: { power: 'sensor.dryer', busy_for: 1, idle_for: 1 },
    async check() {
      const calls = await hass.events('call_service');
      await hass.setState('sensor.dryer', '900');
      await eventually(() => expect(JSON.stringify(calls)).toContain('done sensor.dryer'));
      await hass.setState('sensor.dryer', '0');
      await told('The appliance has finished.');
    },
  },
  'door-left-open': {
    states: { 'binary_sensor.gate': 'off' },
    input: { door: 'binary_sensor.gate', after: 1 },
    async check() {
      await hass.setState('binary_sensor.gate', 'on');
      await told('binary_sensor.gate has been open for 1 s.');
    },
  },
  'humidity-fan': {
    states: { 'sensor.shower': '50' },
    input: { hygrometer: 'sensor.shower', fan: 'fan.ceiling_fan' },
    async check(run) {
      await run();
      await leadsTo('sensor.shower', '85', 'fan.ceiling_fan', 'on');
    },
  },
  'low-battery': {
    states: {},
    input: {},
    async check(run) {
      await hass.setState('sensor.doorbell', '7', { device_class: 'battery', friendly_name: 'Doorbell' });
      await run();
      await told('- Doorbell: 7 %');
    },
  },
  'mirror-state': {
    states: { 'binary_sensor.cupboard': 'on' },
    input: { leader: 'binary_sensor.cupboard', followers: ['light.kitchen_lights'] },
    check: () => leadsTo('binary_sensor.cupboard', 'off', 'light.kitchen_lights', 'off'),
  },
  'motion-lights': {
    states: { 'binary_sensor.landing': 'off' },
    input: { sensors: ['binary_sensor.landing'], lights: ['light.bed_light'], hold: 1 },
    async check() {
      await leadsTo('binary_sensor.landing', 'on', 'light.bed_light', 'on');
      await leadsTo('binary_sensor.landing', 'off', 'light.bed_light', 'off');
    },
  },
  'oven-notice': {
    states: { 'sensor.oven': '180' },
    input: { oven: 'switch.ac', thermometer: 'sensor.oven', notify: 'notify.persistent_notification' },
    async check() {
      await hass.call('switch.turn_on', { entity_id: 'switch.ac' });
      await told('It is at 180');
      await hass.rest('POST', 'events/mobile_app_notification_action', { action: 'turn off switch.ac' });
      await eventually(async () => expect((await hass.state('switch.ac')).state).toBe('off'));
    },
  },
  'sun-covers': {
    states: {},
    input: { covers: ['cover.living_room_window'], facing: 180, position: 60 },
    async check() {
      await eventually(async () => {
        await hass.setState('sun.sun', 'above_horizon', { elevation: 40, azimuth: 0 });
        await hass.setState('sun.sun', 'above_horizon', { elevation: 40, azimuth: 170 });
        expect((await hass.state('cover.living_room_window')).attributes.current_position).toBe(60);
      });
    },
  },
  thermostat: {
    states: { 'sensor.study': '20' },
    input: { thermometer: 'sensor.study', heater: 'switch.decorative_lights', min_cycle: 0 },
    async check(run) {
      await run();
      await leadsTo('sensor.study', '23', 'switch.decorative_lights', 'off');
      await leadsTo('sensor.study', '18', 'switch.decorative_lights', 'on');
    },
  },
};

test.each(readdirSync(join(ROOT, 'blueprints')))('%s works when it is imported by hand', async (file) => {
  const id = file.replace('.yaml', '');
  const { states, input, check } = USES[id];
  for (const [entity, state] of Object.entries(states)) await hass.setState(entity, state);
  const yaml = readFileSync(join(ROOT, 'blueprints', file), 'utf8');
  await hass.ws('blueprint/save', { domain: 'automation', path: `mine/${file}`, yaml });
  const config = { alias: id, use_blueprint: { path: `mine/${file}`, input } };
  expect(await hass.rest('POST', `config/automation/config/${id}`, config)).toMatchObject({ status: 200 });
  const entity_id = `automation.${id.replaceAll('-', '_')}`;
  await eventually(async () => expect((await hass.state(entity_id)).state).toBe('on'));

  await check(() => hass.call('automation.trigger', { entity_id }));
  expect(hass.sandbox.log()).not.toMatch(/(WARNING|ERROR) .*\[homeassistant\.\S*(automation|template|script)/);
});
