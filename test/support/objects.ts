import { expect } from 'vitest';
import { eventually, type TestHass } from './hass.js';

export const ROUTES = ['api', 'files'] as const;

export const flagsFor = (hass: TestHass, route: string) => (route === 'files' ? ['--config-dir', hass.configDir] : []);

export const entryOf = (hass: TestHass, entity_id: string) =>
  hass.ws('config/entity_registry/get', { entity_id }).catch(() => undefined);

export const tagOf = async (hass: TestHass, entityId: string) => (await entryOf(hass, entityId))?.options.ha_recipes;

export const stateOf = async (hass: TestHass, entityId: string) => (await hass.state(entityId))?.state;

/** An automation or script as Home Assistant has loaded it. */
export const loaded = async (hass: TestHass, entity_id: string) =>
  (await hass.ws(`${entity_id.split('.')[0]}/config`, { entity_id })).config;

/** The entity ids, with or without a registry entry, that contain `word`. */
export async function entitiesWith(hass: TestHass, word: string) {
  const all = [...(await hass.ws('get_states')), ...(await hass.ws('config/entity_registry/list'))];
  return [...new Set(all.map(({ entity_id }) => entity_id))].filter((id) => id.includes(word)).sort();
}

/** Saves an automation, script or scene as Home Assistant's editor does, without waiting for it to load. */
export async function saveInEditor(hass: TestHass, entityId: string, change: object) {
  const [domain] = entityId.split('.');
  const path = `config/${domain}/config/${(await entryOf(hass, entityId)).unique_id}`;
  const stored = await hass.rest('GET', path);
  const config = stored.status === 200 ? stored.body : await loaded(hass, entityId);
  expect((await hass.rest('POST', path, { ...config, ...change })).status).toBe(200);
}

/** Edits an automation by hand, and waits until the edit is loaded. */
export async function editAutomation(hass: TestHass, entityId: string, change: object) {
  await saveInEditor(hass, entityId, change);
  await eventually(async () => expect(await loaded(hass, entityId)).toMatchObject(change));
}

/** An automation that does nothing unless it is told to. */
export const idleAutomation = (alias: string, more = {}) => ({
  kind: 'automation',
  config: { alias, triggers: [{ trigger: 'event', event_type: 'never' }], actions: [{ delay: 1 }], ...more },
});

export const NIGHT_LIGHT = {
  recipe: 'night-light',
  version: 1,
  things: { sensor: 'binary_sensor.movement_backyard', lights: ['light.bed_light'] },
};
