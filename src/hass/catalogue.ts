import * as z from 'zod';
import type { Catalogue } from '../recipe/thing.js';
import type { Hass } from './connection.js';
import { type Entry, listEntries } from './registry.js';
import { getAllStates, type State } from './states.js';

const devicesSchema = z.array(
  z.object({ id: z.string(), name: z.string().nullable(), name_by_user: z.string().nullable() }),
);
const areasSchema = z.array(z.object({ area_id: z.string(), name: z.string() }));

/** All that could be a thing, with the registry and the states that it was made from. */
export async function getInventory(
  hass: Hass,
): Promise<{ catalogue: Catalogue; entries: Entry[]; states: Map<string, State> }> {
  const [entries, states, devices, areas] = await Promise.all([
    listEntries(hass),
    getAllStates(hass),
    hass.ask(devicesSchema, 'config/device_registry/list'),
    hass.ask(areasSchema, 'config/area_registry/list'),
  ]);
  const entities = new Map<string, State & { disabled?: boolean }>(states);
  for (const { entity_id: id, disabled_by } of entries) {
    if (!entities.has(id)) entities.set(id, { state: 'unavailable', attributes: {}, disabled: disabled_by !== null });
  }
  const catalogue = {
    entities,
    devices: new Map(devices.map(({ id, name, name_by_user }) => [id, { name: name_by_user ?? name ?? id }])),
    areas: new Map(areas.map(({ area_id, name }) => [area_id, { name }])),
  };
  return { catalogue, entries, states };
}
