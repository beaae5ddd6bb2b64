// Each command, field and event once, as examples for the real Home Assistant.
import { action, condition, home, manualStarter, parameter, sequential, starter, thing } from '../../src/dsl/index.js';

const level = parameter('level', 'integer', { default: 40 });

/** Kind → its stand-in, and command → the argument, the action that is called, and its data. */
export const COMMANDS = {
  alarm: [
    'alarm_control_panel.it',
    {
      armHome: [undefined, 'alarm_arm_home'],
      armAway: ['0123', 'alarm_arm_away', { code: '0123' }],
      armNight: [undefined, 'alarm_arm_night'],
      disarm: ['0123', 'alarm_disarm', { code: '0123' }],
    },
  ],
  button: ['button.it', { press: [undefined, 'press'] }],
  cover: [
    'cover.it',
    {
      open: [undefined, 'open_cover'],
      close: [undefined, 'close_cover'],
      stop: [undefined, 'stop_cover'],
      setPosition: [level, 'set_cover_position', { position: 40 }],
    },
  ],
  fan: [
    'fan.it',
    {
      on: [undefined, 'turn_on'],
      off: [undefined, 'turn_off'],
      toggle: [undefined, 'toggle'],
      setSpeed: [level.times(3), 'set_percentage', { percentage: 100 }],
    },
  ],
  light: [
    'light.it',
    {
      on: [undefined, 'turn_on'],
      off: [undefined, 'turn_off'],
      toggle: [undefined, 'toggle'],
      setBrightness: [7, 'turn_on', { brightness_pct: 7 }],
      setColor: ['2700K', 'turn_on', { color_temp_kelvin: 2700 }],
    },
  ],
  lock: ['lock.it', { lock: [undefined, 'lock'], unlock: ['77', 'unlock', { code: '77' }] }],
  mediaPlayer: [
    'media_player.it',
    {
      on: [undefined, 'turn_on'],
      off: [undefined, 'turn_off'],
      play: [undefined, 'media_play'],
      pause: [undefined, 'media_pause'],
      stop: [undefined, 'media_stop'],
      setVolume: [level, 'volume_set', { volume_level: 0.4 }],
      broadcast: ['Tea', 'tts.speak', { message: 'Tea' }],
    },
  ],
  notifier: ['notify.it', { notify: ['Tea', 'send_message', { message: 'Tea' }] }],
  number: ['number.it', { set: [level, 'set_value', { value: 40 }] }],
  satellite: ['assist_satellite.it', { broadcast: ['Tea', 'announce', { message: 'Tea' }] }],
  scene: ['scene.it', { activate: [undefined, 'turn_on'] }],
  script: ['script.it', { start: [undefined, 'turn_on'], stop: [undefined, 'turn_off'] }],
  selector: ['select.it', { set: ['eco', 'select_option', { option: 'eco' }] }],
  switch: ['switch.it', { on: [undefined, 'turn_on'], off: [undefined, 'turn_off'], toggle: [undefined, 'toggle'] }],
  thermostat: [
    'climate.it',
    {
      setMode: ['auto', 'set_hvac_mode', { hvac_mode: 'auto' }],
      setTarget: [19.5, 'set_temperature', { temperature: 19.5 }],
    },
  ],
  vacuum: [
    'vacuum.it',
    { start: [undefined, 'start'], pause: [undefined, 'pause'], dock: [undefined, 'return_to_base'] },
  ],
};

const on = (attributes) => ({ state: 'on', ...attributes });
const heat = (attributes) => ({ state: 'heat', ...attributes });

/** The kind, what is watched, the stand-in, its state before and after, and then the field's value. */
export const CHANGES = [
  ['alarm', 'armed', 'alarm_control_panel.it', 'arming', 'armed_home', true],
  ['alarm', 'state', 'alarm_control_panel.it', 'pending', 'triggered', 'triggered'],
  ['binarySensor', 'on', 'binary_sensor.it', 'on', 'off', false],
  ['button', 'pressed', 'button.it', 'unknown', 'now'],
  ['cover', 'open', 'cover.it', 'closed', 'opening', true],
  ['cover', 'position', 'cover.it', { state: 'open', current_position: 9 }, { current_position: 60 }, 60],
  ['event', 'fired', 'event.it', 'unknown', 'now'],
  ['event', 'type', 'event.it', { state: 'now', event_type: 'short' }, { event_type: 'long' }, 'long'],
  ['fan', 'on', 'fan.it', 'off', 'on', true],
  ['fan', 'speed', 'fan.it', on({ percentage: 50 }), 'off', 0],
  ['light', 'on', 'light.it', 'off', 'on', true],
  ['light', 'brightness', 'light.it', on({ brightness: 255 }), { brightness: 51 }, 20],
  ['lock', 'locked', 'lock.it', 'locked', 'unlocking', false],
  ['lock', 'state', 'lock.it', 'locking', 'jammed', 'jammed'],
  ['mediaPlayer', 'on', 'media_player.it', 'paused', 'off', false],
  ['mediaPlayer', 'playing', 'media_player.it', 'paused', 'playing', true],
  ['mediaPlayer', 'volume', 'media_player.it', on({ volume_level: 0.1 }), { volume_level: 0.29 }, 29],
  ['number', 'value', 'number.it', '1', '2.0', 2],
  ['person', 'place', 'device_tracker.it', 'not_home', 'home', 'home'],
  ['script', 'running', 'script.it', 'off', 'on', true],
  ['selector', 'value', 'select.it', 'eco', 'boost', 'boost'],
  ['sensor', 'value', 'sensor.it', '3', '-1.5', -1.5],
  ['switch', 'on', 'switch.it', 'off', 'on', true],
  ['textSensor', 'value', 'sensor.it', 'a', "it's <% {{", "it's <% {{"],
  ['thermostat', 'mode', 'climate.it', 'off', 'heat_cool', 'heat_cool'],
  ['thermostat', 'temperature', 'climate.it', heat({ current_temperature: 17 }), { current_temperature: 18.5 }, 18.5],
  ['thermostat', 'target', 'climate.it', heat({ temperature: 17 }), { temperature: 21 }, 21],
  ['vacuum', 'state', 'vacuum.it', 'returning', 'docked', 'docked'],
];

const commandExamples = Object.entries(COMMANDS).map(([kind, [id, commands]]) => {
  // A list for the kinds with several domains, whose action is named for each entity.
  const it = thing('it', kind, { multiple: kind === 'number' });
  const rows = Object.entries(commands);
  const actions = rows.map(([name, [argument]]) => action(it, name, ...(argument === undefined ? [] : [argument])));
  const calls = rows.map(([, [, name, data = {}]]) =>
    name.includes('.') ? { action: name, data } : { action: `${id.split('.')[0]}.${name}`, target: id, data },
  );
  const example = {
    flow: sequential(manualStarter(), ...actions),
    cast: { it: { [id]: { state: 'off', brightness: null, rgb_color: null } } },
    scenarios: { 'each command': [{ call: 'input_button.press run_start' }, { expect: { calls } }] },
  };
  return [`${kind.toLowerCase()}-commands`, example];
});

const changeExamples = CHANGES.map(([kind, name, id, before, after, value]) => {
  const changed = starter(thing('it', kind), name);
  const tests = value === undefined ? [] : [condition(changed[name].equals(value))];
  const steps = [
    { set: { [id]: { friendly_name: 'Renamed' } } },
    { expect: 'nothing' },
    { set: { [id]: after } },
    { expect: { calls: ['persistent_notification.create'] } },
  ];
  const flow = sequential(changed, ...tests, action(home(), 'notify', 'Seen'));
  return [
    `${kind.toLowerCase()}-${name}`,
    { flow, cast: { it: { [id]: before } }, scenarios: { 'is watched': steps } },
  ];
});

export const VOCABULARY = Object.fromEntries([...commandExamples, ...changeExamples]);
