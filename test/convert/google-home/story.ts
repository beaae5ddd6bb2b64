/** A script, and scenarios for the recipe that it becomes. `things` gives each thing's entity and how that starts. */
export interface Story {
  name: string;
  text: string;
  things: Record<string, [entity: string, state: unknown] | [entity: string, state: unknown][]>;
  scenarios: { name?: string; given?: object; steps: unknown[] }[];
}

export const LAB = { button_lab: ['switch.button', 'off'], lamp_lab: ['light.lamp', 'off'] } satisfies Story['things'];

export const set = (entity: string, state: unknown) => ({ set: { [entity]: state } });
export const calls = (...made: unknown[]) => ({ expect: { calls: made } });
export const states = (all: object) => ({ expect: { states: all } });
export const NOTHING = { expect: 'nothing' };
export const LIT = calls('light.turn_on light.lamp');
export const PRESS = [set('switch.button', 'off'), set('switch.button', 'on')];
