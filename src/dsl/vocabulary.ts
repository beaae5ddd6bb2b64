import type { Clock, Color, Operand, Schedule } from './shapes.js';

type None = Record<never, never>;
type Percent = Operand<number>;

/** `fields` can be read and watched, `events` only watched, and `commands` take the arguments listed. */
interface Kind<Fields, Commands = None, Events = None> {
  fields: Fields;
  commands: Commands;
  events: Events;
}

interface Switching {
  on: [];
  off: [];
  toggle: [];
}

type Mode = 'off' | 'heat' | 'cool' | 'heat_cool' | 'auto' | 'dry' | 'fan_only';
type Armed = 'armed_home' | 'armed_away' | 'armed_night' | 'armed_vacation' | 'armed_custom_bypass';
type Code = [code?: Operand<string>];
type Message = [message: Operand<string>];

/** What each kind of thing has and can do. */
export interface Kinds {
  alarm: Kind<
    { armed: boolean; state: Armed | 'disarmed' | 'arming' | 'disarming' | 'pending' | 'triggered' },
    { armHome: Code; armAway: Code; armNight: Code; disarm: Code }
  >;
  binarySensor: Kind<{ on: boolean }>;
  button: Kind<None, { press: [] }, { pressed: [] }>;
  cover: Kind<{ open: boolean; position: number }, { open: []; close: []; stop: []; setPosition: [percent: Percent] }>;
  event: Kind<{ type: string }, None, { fired: [] }>;
  fan: Kind<{ on: boolean; speed: number }, Switching & { setSpeed: [percent: Percent] }>;
  home: Kind<
    { occupied: boolean; time: Clock; weekday: 'mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'sat' | 'sun' },
    { broadcast: Message; notify: Message },
    { schedule: [at: Schedule] }
  >;
  light: Kind<
    { on: boolean; brightness: number },
    Switching & { setBrightness: [percent: Percent]; setColor: [color: Color] }
  >;
  lock: Kind<
    { locked: boolean; state: 'locked' | 'unlocked' | 'locking' | 'unlocking' | 'open' | 'opening' | 'jammed' },
    { lock: Code; unlock: Code }
  >;
  mediaPlayer: Kind<
    { on: boolean; playing: boolean; volume: number },
    { on: []; off: []; play: []; pause: []; stop: []; setVolume: [percent: Percent]; broadcast: Message }
  >;
  notifier: Kind<None, { notify: Message }>;
  number: Kind<{ value: number }, { set: [value: Operand<number>] }>;
  person: Kind<{ place: string }>;
  satellite: Kind<None, { broadcast: Message }>;
  scene: Kind<None, { activate: [] }>;
  script: Kind<{ running: boolean }, { start: []; stop: [] }>;
  selector: Kind<{ value: string }, { set: [option: Operand<string>] }>;
  sensor: Kind<{ value: number }>;
  switch: Kind<{ on: boolean }, Switching>;
  textSensor: Kind<{ value: string }>;
  thermostat: Kind<
    { mode: Mode; temperature: number; target: number },
    { setMode: [mode: Operand<Mode>]; setTarget: [temperature: Operand<number>] }
  >;
  vacuum: Kind<
    { state: 'cleaning' | 'docked' | 'idle' | 'paused' | 'returning' | 'error' },
    { start: []; pause: []; dock: [] }
  >;
}
