import type { Kinds } from '../vocabulary.js';
import type { DefinitionOf } from './definition.js';
import { MESSAGE } from './home.js';

const ARMED = ['armed_home', 'armed_away', 'armed_night', 'armed_vacation', 'armed_custom_bypass'] as const;
const UNLOCKED = ['unlocked', 'locking', 'unlocking', 'open', 'opening', 'jammed'] as const;
const MODES = ['off', 'heat', 'cool', 'heat_cool', 'auto', 'dry', 'fan_only'] as const;
const CODE = { key: 'code', type: 'text', optional: true } as const;
const NOTHING = { fields: {}, events: {}, commands: {} };

const flag = (yes: readonly string[], no: readonly string[]) => ({
  type: 'boolean' as const,
  yes: [...yes],
  no: [...no],
});
const ON = flag(['on'], ['off']);

/** An action that needs a bit of the entity's `supported_features`. */
const featured = (action: string, feature: number) => ({ action, needs: { feature } });
const measure = (attribute: string, feature: number) => ({ type: 'number' as const, attribute, needs: { feature } });

const switching = (domain: string) => ({
  on: { action: `${domain}.turn_on` },
  off: { action: `${domain}.turn_off` },
  toggle: { action: `${domain}.toggle` },
});

export const DEVICES: { [K in Exclude<keyof Kinds, 'home'>]: DefinitionOf<K> } = {
  alarm: {
    ...NOTHING,
    domains: ['alarm_control_panel'],
    fields: {
      armed: flag([...ARMED, 'pending', 'triggered', 'disarming'], ['disarmed', 'arming']),
      state: { type: 'text', values: [...ARMED, 'disarmed', 'arming', 'disarming', 'pending', 'triggered'] },
    },
    commands: {
      armHome: { ...featured('alarm_arm_home', 1), argument: CODE },
      armAway: { ...featured('alarm_arm_away', 2), argument: CODE },
      armNight: { ...featured('alarm_arm_night', 4), argument: CODE },
      disarm: { action: 'alarm_disarm', argument: CODE },
    },
  },
  binarySensor: { ...NOTHING, domains: ['binary_sensor'], fields: { on: ON } },
  button: {
    ...NOTHING,
    domains: ['button', 'input_button'],
    events: { pressed: 'moment' },
    commands: { press: { action: 'press' } },
  },
  cover: {
    ...NOTHING,
    domains: ['cover'],
    fields: { open: flag(['open', 'opening', 'closing'], ['closed']), position: measure('current_position', 4) },
    commands: {
      open: featured('open_cover', 1),
      close: featured('close_cover', 2),
      stop: featured('stop_cover', 8),
      setPosition: { ...featured('set_cover_position', 4), argument: { key: 'position', type: 'percent' } },
    },
  },
  event: {
    ...NOTHING,
    domains: ['event'],
    fields: { type: { type: 'text', attribute: 'event_type' } },
    events: { fired: 'moment' },
  },
  fan: {
    ...NOTHING,
    domains: ['fan'],
    fields: { on: ON, speed: { ...measure('percentage', 1), zeroWhenOff: true } },
    commands: {
      on: featured('turn_on', 32),
      off: featured('turn_off', 16),
      toggle: featured('toggle', 48),
      setSpeed: { ...featured('set_percentage', 1), argument: { key: 'percentage', type: 'percent' } },
    },
  },
  light: {
    ...NOTHING,
    domains: ['light'],
    fields: {
      on: ON,
      brightness: {
        type: 'number',
        attribute: 'brightness',
        full: 255,
        zeroWhenOff: true,
        needs: { attribute: 'brightness' },
      },
    },
    commands: {
      ...switching('light'),
      setBrightness: {
        action: 'turn_on',
        argument: { key: 'brightness_pct', type: 'percent' },
        needs: { attribute: 'brightness' },
      },
      setColor: { action: 'turn_on', argument: { key: 'color', type: 'color' }, needs: { attribute: 'rgb_color' } },
    },
  },
  lock: {
    ...NOTHING,
    domains: ['lock'],
    fields: { locked: flag(['locked'], UNLOCKED), state: { type: 'text', values: ['locked', ...UNLOCKED] } },
    commands: { lock: { action: 'lock', argument: CODE }, unlock: { action: 'unlock', argument: CODE } },
  },
  mediaPlayer: {
    ...NOTHING,
    domains: ['media_player'],
    fields: {
      on: flag(['on', 'idle', 'playing', 'paused', 'buffering'], ['off', 'standby']),
      playing: flag(['playing', 'buffering'], ['on', 'idle', 'paused', 'off', 'standby']),
      volume: { ...measure('volume_level', 4), full: 1 },
    },
    commands: {
      on: featured('turn_on', 128),
      off: featured('turn_off', 256),
      play: featured('media_play', 16384),
      pause: featured('media_pause', 1),
      stop: featured('media_stop', 4096),
      setVolume: { ...featured('volume_set', 4), argument: { key: 'volume_level', type: 'fraction' } },
      broadcast: { ...featured('tts.speak', 512), argument: MESSAGE, speaks: true },
    },
  },
  notifier: { ...NOTHING, domains: ['notify'], commands: { notify: { action: 'send_message', argument: MESSAGE } } },
  number: {
    ...NOTHING,
    domains: ['number', 'input_number'],
    fields: { value: { type: 'number' } },
    commands: { set: { action: 'set_value', argument: { key: 'value', type: 'number' } } },
  },
  person: { ...NOTHING, domains: ['person', 'device_tracker'], fields: { place: { type: 'text' } } },
  satellite: {
    ...NOTHING,
    domains: ['assist_satellite'],
    commands: { broadcast: { ...featured('announce', 1), argument: MESSAGE } },
  },
  scene: { ...NOTHING, domains: ['scene'], commands: { activate: { action: 'turn_on' } } },
  script: {
    ...NOTHING,
    domains: ['script'],
    fields: { running: ON },
    commands: { start: { action: 'turn_on' }, stop: { action: 'turn_off' } },
  },
  selector: {
    ...NOTHING,
    domains: ['select', 'input_select'],
    fields: { value: { type: 'text' } },
    commands: { set: { action: 'select_option', argument: { key: 'option', type: 'text' } } },
  },
  sensor: { ...NOTHING, domains: ['sensor'], fields: { value: { type: 'number' } } },
  switch: {
    ...NOTHING,
    domains: ['switch', 'input_boolean'],
    fields: { on: ON },
    commands: switching('homeassistant'),
  },
  textSensor: { ...NOTHING, domains: ['sensor', 'text', 'input_text'], fields: { value: { type: 'text' } } },
  thermostat: {
    ...NOTHING,
    domains: ['climate'],
    fields: {
      mode: { type: 'text', values: MODES },
      temperature: { type: 'number', attribute: 'current_temperature', needs: { attribute: 'current_temperature' } },
      target: measure('temperature', 1),
    },
    commands: {
      setMode: { action: 'set_hvac_mode', argument: { key: 'hvac_mode', type: 'text', values: MODES } },
      setTarget: { ...featured('set_temperature', 1), argument: { key: 'temperature', type: 'number' } },
    },
  },
  vacuum: {
    ...NOTHING,
    domains: ['vacuum'],
    fields: { state: { type: 'text', values: ['cleaning', 'docked', 'idle', 'paused', 'returning', 'error'] } },
    commands: { start: featured('start', 8192), pause: featured('pause', 4), dock: featured('return_to_base', 16) },
  },
};
