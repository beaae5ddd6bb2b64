import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { eventually, useHass } from '../../support/hass.js';
import { TestHome } from '../../support/home.js';
import { entryOf, stateOf } from '../../support/objects.js';
import { lampOn, power, script, turn } from './scripts.js';

const hass = useHass();

const IMPORT = ['import', 'google-home', 'script.yaml'];
const becomes = (entity: string, state: string) =>
  eventually(async () => expect(await stateOf(hass, entity)).toBe(state));

test('offline it writes the recipe alone; connected it finds devices, and asks about the rest', async () => {
  const { area_id } = await hass.ws('config/area_registry/create', { name: 'Guest Room' });
  const { device_id } = await entryOf(hass, 'light.bed_light');
  await hass.ws('config/device_registry/update', { device_id, area_id });
  const text = script({ starters: power('Wall Switch - Guest Room'), actions: turn('Bed Light - Guest Room') });
  const home = new TestHome().write('script.yaml', text);
  await home.ok(...IMPORT);
  home.server = hass;
  expect(await home.expect(2, ...IMPORT, '--dry-run')).toContain('light.bed_light');
  expect(existsSync(join(home.dir, 'instances'))).toBe(false);

  const output = await home.expect(2, ...IMPORT);
  expect(output).toMatch(/instances\/sample\.yaml:\d+:\d+ .*Which entity is Wall Switch - Guest Room\?/);
  expect(output).not.toContain('Which entity is Bed Light');
  const things = { bed_light_guest_room: 'light.bed_light', wall_switch_guest_room: null };
  expect(parse(home.read('instances/sample.yaml')).sample.things).toEqual(things);
  expect(await home.expect(1, 'plan')).toMatch(/sample\.yaml:\d+.*wall_switch_guest_room/);

  // A choice made by hand stays, and a device that has come since is found.
  home.write(
    'instances/sample.yaml',
    home.read('instances/sample.yaml').replace('light.bed_light', 'light.ceiling_lights # mine'),
  );
  await hass.setState('switch.wall', 'off', { friendly_name: 'Guest room wall switch' });
  expect((await home.json(...IMPORT)).instance).toMatchObject({
    matched: { wall_switch_guest_room: 'switch.wall' },
    questions: [],
  });
  expect(home.read('instances/sample.yaml')).toContain('light.ceiling_lights # mine');
  await hass.call('light.turn_off', { entity_id: 'light.ceiling_lights' });
  await home.ok('reconcile');
  await hass.setState('switch.wall', 'on');
  await becomes('light.ceiling_lights', 'on');

  // The device that a changed script adds is found too.
  await hass.setState('fan.guest', 'off', { friendly_name: 'Guest Room Fan' });
  const both = turn(['Bed Light - Guest Room', 'Fan - Guest Room']);
  home.write('script.yaml', script({ starters: power('Wall Switch - Guest Room'), actions: both }));
  expect((await home.json(...IMPORT)).instance.matched).toEqual({ fan_guest_room: 'fan.guest' });
  expect(await home.ok('reconcile')).toContain('v1 → v2');
});

test('phrases, Assist, messages and presence work, and temperatures follow a home in Fahrenheit', async () => {
  await hass.ws('config/core/update', { unit_system: 'us_customary' });
  await hass.setState('zone.home', '0');
  await hass.setState('climate.loft', 'heat', { friendly_name: 'Loft', current_temperature: 70 });
  await hass.call('light.turn_off', { entity_id: ['light.kitchen_lights', 'light.office_rgbw_lights'] });
  const text = script([
    {
      starters: { type: 'assistant.event.OkGoogle', eventData: 'query', is: "Hey Google, it's film time (now)!" },
      actions: [
        {
          type: 'device.command.ThermostatTemperatureSetpoint',
          devices: 'HeatPump - Hall',
          thermostatTemperatureSetpoint: '25C',
        },
        { type: 'assistant.command.OkGoogle', okGoogle: 'Turn on the kitchen lights', devices: 'Hub - Hall' },
        { type: 'assistant.command.Broadcast', message: 'Film', devices: 'Walkman - Hall' },
        { type: 'time.delay', for: '1hour' },
      ],
    },
    {
      starters: { type: 'home.state.HomePresence', state: 'homePresenceMode', is: 'HOME' },
      actions: { type: 'home.command.Notification', title: 'Hello', body: 'Somebody is in' },
    },
    {
      ...lampOn({
        type: 'device.state.TemperatureSetting',
        device: 'Loft - Loft',
        state: 'thermostatTemperatureAmbient',
        greaterThan: '25C',
      }),
      actions: turn('Office RGBW Lights - Office'),
    },
  ]);
  const home = new TestHome(hass).write('script.yaml', text);
  await home.ok(...IMPORT, '--id', 'evening');
  await home.ok('reconcile');
  const calls = await hass.events('call_service');
  const dataOf = (service: string) => calls.find(({ data }) => data.service === service)?.data.service_data;

  await hass.ws('conversation/process', { text: "It's film time now" });
  await becomes('light.kitchen_lights', 'on');
  expect((await hass.state('climate.heatpump')).attributes.temperature).toBe(77);
  await eventually(() =>
    expect(dataOf('speak')).toMatchObject({ media_player_entity_id: 'media_player.walkman', message: 'Film' }),
  );

  await hass.setState('zone.home', '1');
  await eventually(async () =>
    expect(await hass.ws('persistent_notification/get')).toContainEqual(
      expect.objectContaining({ title: 'Hello', message: 'Somebody is in' }),
    ),
  );

  await hass.setState('climate.loft', 'heat', { current_temperature: 77 });
  expect((await hass.state('automation.evening_rule_3')).attributes.last_triggered).toBeNull();
  await hass.setState('climate.loft', 'heat', { current_temperature: 78 });
  await becomes('light.office_rgbw_lights', 'on');
  await home.ok('plan', '--check');
});
