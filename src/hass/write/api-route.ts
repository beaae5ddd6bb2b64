import { setTimeout as sleep } from 'node:timers/promises';
import { adapterFor } from '../kinds/index.js';
import { removeEntry, tagFields, updateEntry } from '../registry.js';
import { getBelongings } from './belongings.js';
import { type Move, type Placed, selfOf, type Workbench } from './move.js';

/** Creates or updates an object through the API. */
export async function put(bench: Workbench, move: Move, to: Placed): Promise<void> {
  const adapter = adapterFor(to.kind);
  if (move.now && adapter.needsReplacing?.(move.now, to)) await evict(bench, move, move.now);
  const { key = move.now?.key ?? to.key, stored } = await (move.now
    ? adapter.update(bench.hass, { ...to, key: move.now.key }).then((answer) => ({ ...answer, key: undefined }))
    : adapter.create(bench.hass, to));
  move.now = { ...to, key };
  move.stored = stored;
}

/** Removes an object that is to come back in another way, and keeps what was the user's about it. */
export async function evict(bench: Workbench, move: Move, placed: Placed): Promise<void> {
  await bench.registry.refresh();
  const entry = bench.registry.find(selfOf(placed));
  if (entry && !move.belongings) {
    const found = await getBelongings(bench.hass, entry.entity_id);
    move.belongings = await bench.cloakroom.handIn((move.to ?? placed).address, found);
  }
  await removeWithEntity(bench, placed);
  move.now = undefined;
}

/** Removes an object for good; one on the files route must have left the file. */
export async function remove(bench: Workbench, move: Move, placed: Placed): Promise<void> {
  await bench.registry.refresh();
  const entry = bench.registry.find(selfOf(placed));
  // Home Assistant would hand the tag to the next object of the same name.
  if (entry) await updateEntry(bench.hass, entry.entity_id, tagFields(undefined));
  await removeWithEntity(bench, placed);
  move.now = undefined;
}

async function removeWithEntity({ hass, registry }: Workbench, placed: Placed): Promise<void> {
  const removed = (placed.route === 'api' || placed.copied) && (await adapterFor(placed.kind).remove(hass, placed));
  // The entity of a removed object goes a moment later. That of one which was already gone stays until it is told.
  for (let tries = removed ? 50 : 0; ; tries--) {
    await registry.refresh();
    const entry = registry.find(selfOf(placed));
    if (!entry) return;
    if (tries <= 0) return removeEntry(hass, entry.entity_id);
    await sleep(5);
  }
}
