import { expect } from 'vitest';
import type { TestHass } from './hass.js';
import { entryOf, saveInEditor } from './objects.js';

const attribute = (name: string) => async (hass: TestHass, id: string) => (await hass.state(id))?.attributes[name];

function helper(kind: string, config: object) {
  return {
    kind,
    config: { name: 'Step <%= parameters.n %>', ...config },
    read: attribute('friendly_name'),
    expected: (n: number) => `Step ${n}`,
    async edit(hass: TestHass, id: string) {
      const { id: key, ...item } = (await hass.ws(`${kind}/list`)).find((it) => id.endsWith(`.${it.id}`));
      await hass.ws(`${kind}/update`, { ...item, [`${kind}_id`]: key, name: 'Edited' });
    },
    remove: (hass: TestHass, id: string) => hass.ws(`${kind}/delete`, { [`${kind}_id`]: id.split('.')[1] }),
  };
}

function editorKind(kind: string, nameKey: string, config: object) {
  return {
    kind,
    config: { [nameKey]: 'Step <%= parameters.n %>', ...config },
    read: attribute('friendly_name'),
    expected: (n: number) => `Step ${n}`,
    edit: (hass: TestHass, id: string) => saveInEditor(hass, id, { [nameKey]: 'Edited' }),
    async remove(hass: TestHass, id: string) {
      const { unique_id } = await entryOf(hass, id);
      expect((await hass.rest('DELETE', `config/${kind}/config/${unique_id}`)).status).toBe(200);
    },
  };
}

function template(domain: string, config: object, read, expected, edited: object) {
  return {
    kind: `template.${domain}`,
    config: { name: 'Template', ...config },
    read,
    expected,
    async edit(hass: TestHass, id: string) {
      const flows = 'config/config_entries/options/flow';
      const { body } = await hass.rest('POST', flows, { handler: (await entryOf(hass, id)).config_entry_id });
      expect((await hass.rest('POST', `${flows}/${body.flow_id}`, edited)).body.type).toBe('create_entry');
    },
    remove: async (hass: TestHass, id: string) =>
      hass.rest('DELETE', `config/config_entries/entry/${(await entryOf(hass, id)).config_entry_id}`),
  };
}

const state = async (hass: TestHass, id: string) => (await hass.state(id))?.state;
const onIfOne = (n: number) => (n === 1 ? 'on' : 'off');
const legacyAction = { service: 'light.toggle', entity_id: 'light.bed_light' };

/**
 * A role of each kind with an entity, spelled in ways that Home Assistant rewrites. `read` gives `expected(n)` when
 * the parameter n is applied; `edit` and `remove` do by hand what a user would do in the UI.
 */
export const KINDS = {
  automation: editorKind('automation', 'alias', {
    trigger: { platform: 'event', event_type: 'never' },
    action: [legacyAction],
  }),
  script: editorKind('script', 'alias', { icon: 'mdi:play', sequence: [legacyAction] }),
  scene: editorKind('scene', 'name', { entities: { 'light.bed_light': { state: 'on', brightness: 10 } } }),
  sensor: template(
    'sensor',
    { state: '{{ <%= parameters.n %> * 10 }}', unit_of_measurement: 'W', icon: 'mdi:flash' },
    state,
    (n) => `${n * 10}`,
    { state: '{{ 7 }}', unit_of_measurement: 'W' },
  ),
  binary: template(
    'binary_sensor',
    { state: '{{ <%= parameters.n %> == 1 }}', availability: '{{ true }}' },
    state,
    onIfOne,
    { state: '{{ false }}' },
  ),
  switch: template(
    'switch',
    { state: '{{ <%= parameters.n %> == 1 }}', turn_on: [legacyAction], turn_off: [legacyAction] },
    state,
    onIfOne,
    { value_template: '{{ false }}' },
  ),
  flag: helper('input_boolean', { icon: 'mdi:flag' }),
  number: helper('input_number', { min: '0', max: 10, initial: 4 }),
  text: helper('input_text', {}),
  select: helper('input_select', { options: ['a', 2] }),
  datetime: helper('input_datetime', { has_time: 'yes' }),
  button: helper('input_button', {}),
  timer: helper('timer', { duration: { minutes: 90 } }),
  counter: helper('counter', { maximum: 5 }),
  schedule: helper('schedule', {
    monday: [
      { from: '18:00', to: '24:00' },
      { from: '7:00', to: '08:30' },
    ],
  }),
};

export const EVERY_KIND = Object.fromEntries(
  Object.entries(KINDS).map(([role, { kind, config }]) => [role, { kind, config }]),
);
export const WITH_N = { parameters: { n: { type: 'integer', default: 1 } } };

export const entityOf = (instance: string, role: string) =>
  `${KINDS[role].kind.replace('template.', '')}.${instance}_${role}`;

export async function expectEveryKind(hass: TestHass, instance: string, n: number) {
  for (const [role, { read, expected }] of Object.entries(KINDS)) {
    expect(await read(hass, entityOf(instance, role)), role).toBe(expected(n));
  }
}
