import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { calls, NOTHING, type Story, set, states } from './story.js';

const lights = (state: string, ...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, [`light.${name}`, state]]));
const all = (state: unknown, ...names: string[]) =>
  states(Object.fromEntries(names.map((name) => [`light.${name}`, state])));
const BULBS = ['smart_bulb_bedroom', 'smart_bulb_living_room', 'smart_bulb_hallway'];
const ENTRY = ['entryway_light', 'kitchen_light'];
const HOUSE = [...ENTRY, 'desk_lamp_home_office', 'ceiling_light_living_room'];

/** By the number that a script's file name starts with. */
const STORIES: Record<string, Pick<Story, 'things' | 'scenarios'>> = {
  '01': {
    things: { bedside_switch_bedroom: ['switch.s', 'off'], reading_lamp_bedroom: ['light.l', 'off'] },
    scenarios: [
      {
        steps: [
          set('switch.s', 'on'),
          calls('light.turn_on light.l'),
          set('switch.s', 'off'),
          calls('light.turn_off light.l'),
        ],
      },
    ],
  },
  '03': {
    things: {
      presence: ['zone.z', 0],
      indoor_camera_hallway: ['camera.a', 'idle'],
      indoor_camera_kitchen: ['camera.b', 'idle'],
    },
    scenarios: [{ steps: [set('zone.z', 1), calls('camera.turn_off camera.a camera.b')] }],
  },
  '05': {
    things: {
      smart_tv_living_room: ['media_player.tv', 'off'],
      floor_lamp_living_room: ['light.l', 'off'],
      roller_blind_living_room: ['cover.c', 'open'],
    },
    scenarios: [
      {
        given: { time: '21:00' },
        steps: [
          set('media_player.tv', 'on'),
          calls({ action: 'light.turn_on', data: { brightness_pct: 10 } }, 'cover.close_cover cover.c'),
        ],
      },
      { given: { time: '15:00' }, steps: [set('media_player.tv', 'on'), NOTHING] },
    ],
  },
  '07': {
    things: {
      thermostat_living_room_temperature: ['climate.t', { state: 'cool', current_temperature: 26 }],
      thermostat_living_room: ['climate.t', { state: 'cool', current_temperature: 26 }],
      blinds_living_room: ['cover.a', 'open'],
      blinds_home_office: ['cover.b', 'open'],
      tower_fan_living_room: ['fan.f', 'off'],
    },
    scenarios: [
      {
        steps: [
          set('climate.t', { current_temperature: 27 }),
          NOTHING,
          set('climate.t', { current_temperature: 27.5 }),
          states({ 'cover.a': 'closed', 'cover.b': 'closed', 'fan.f': 'on', 'climate.t': { temperature: 23 } }),
        ],
      },
    ],
  },
  '09': {
    things: lights('off', 'hallway_light', 'staircase_light'),
    scenarios: [
      {
        steps: [
          set('light.hallway_light', 'on'),
          calls('light.turn_on light.staircase_light'),
          set('light.staircase_light', 'off'),
          calls('light.turn_off light.hallway_light'),
        ],
      },
    ],
  },
  '11': {
    things: { air_quality_monitor_bedroom: ['sensor.air', 'good'], air_purifier_bedroom: ['fan.f', 'off'] },
    scenarios: [{ steps: [set('sensor.air', 'poor'), states({ 'fan.f': { state: 'on', percentage: 100 } })] }],
  },
  '13': {
    things: { co_detector_garage: ['binary_sensor.co', 'off'], ...lights('off', ...BULBS) },
    scenarios: [
      {
        steps: [
          set('binary_sensor.co', 'on'),
          all({ brightness: 255 }, ...BULBS),
          { wait: '1.5s' },
          all({ brightness: 26 }, ...BULBS),
          { set: Object.fromEntries(BULBS.map((name) => [`light.${name}`, 'off'])) },
          { wait: '2s' },
          states({ pulse: 'off' }),
        ],
      },
    ],
  },
  '15': {
    things: { occupancy_sensor_bathroom: ['binary_sensor.o', 'off'], vanity_light_bathroom: ['light.l', 'off'] },
    scenarios: [
      {
        steps: [
          set('binary_sensor.o', 'on'),
          calls('light.turn_on light.l'),
          set('binary_sensor.o', 'off'),
          { wait: '299s' },
          NOTHING,
          { wait: '1s' },
          calls('light.turn_off light.l'),
        ],
      },
    ],
  },
  '17': {
    things: {
      video_doorbell_front_door: ['event.bell', 'unknown'],
      occupancy_sensor_home_office: ['binary_sensor.o', 'off'],
      ...lights('off', 'desk_lamp_home_office'),
    },
    scenarios: [
      {
        steps: [
          set('event.bell', 'now'),
          NOTHING,
          set('binary_sensor.o', 'on'),
          set('event.bell', 'now'),
          { wait: '119s' },
          all('on', 'desk_lamp_home_office'),
          { wait: '3s' },
          all('off', 'desk_lamp_home_office'),
        ],
      },
    ],
  },
  '19': {
    things: { presence: ['zone.z', 0], ...lights('off', ...HOUSE) },
    scenarios: [
      {
        given: { time: '05:00' },
        steps: [
          set('zone.z', 1),
          all('on', ...ENTRY),
          { until: '09:00' },
          set('zone.z', 0),
          calls({ action: 'light.turn_off', target: HOUSE.map((name) => `light.${name}`) }),
        ],
      },
    ],
  },
  '21': {
    things: {
      motion_sensor_bedroom: ['binary_sensor.m', 'off'],
      blinds_bedroom: ['cover.a', 'closed'],
      blinds_living_room: ['cover.b', 'closed'],
    },
    scenarios: [
      {
        given: { time: '05:00' },
        steps: ['05:30', '07:00', '08:00', '06:30'].flatMap((until, index) => [
          { until },
          set('binary_sensor.m', 'on'),
          set('binary_sensor.m', 'off'),
          index % 2 ? calls('cover.open_cover cover.a', 'cover.open_cover cover.b') : NOTHING,
        ]),
      },
    ],
  },
};

/** Throws for a script that has no story. */
export function corpusStories(corpus: string): Story[] {
  const folder = join(corpus, 'google-home');
  return readdirSync(folder).map((name) => {
    const story = STORIES[name.slice(0, 2)];
    if (!story) throw new Error(`${name} needs a story.`);
    return { name, text: readFileSync(join(folder, name), 'utf8'), ...story };
  });
}
