import { getArchive, getPaused, setArchive, setPaused } from '../hass/archive.js';
import type { Hass } from '../hass/connection.js';
import { taggedAmong } from '../hass/kinds/index.js';
import { withLock } from '../hass/lock.js';
import { listEntries, tagFields, updateEntry } from '../hass/registry.js';
import { applyEdit, removeInstance } from '../home/edit.js';
import type { Home } from '../home/load.js';
import { requireInstances } from './choice.js';

/** Lets an instance go: its objects stay as they are, and become the user's. Gives their entity ids. */
export function detach(hass: Hass, home: Home, id: string): Promise<string[]> {
  const { owner } = home.settings;
  return withLock(hass, owner, async () => {
    const [entries, archive, paused] = await Promise.all([
      listEntries(hass),
      getArchive(hass, owner),
      getPaused(hass, owner),
    ]);
    const tagged = taggedAmong(entries).filter(({ tag }) => tag.owner === owner);
    requireInstances([id], [...home.declaredIn.keys(), ...tagged.map(({ tag }) => tag.instance)]);
    const edit = home.declaredIn.has(id) ? removeInstance(home, id) : undefined;
    const entityIds = tagged.filter(({ tag }) => tag.instance === id).map(({ entityId }) => entityId);

    // The file goes last: cut short before that, the objects are taken back, where the other way round they could be pruned.
    if (archive) {
      const written = Object.fromEntries(Object.entries(archive.written).filter(([instance]) => instance !== id));
      await setArchive(hass, owner, { previous: archive, next: { ...archive, written }, add: [] });
    }
    await Promise.all(entityIds.map((entityId) => updateEntry(hass, entityId, tagFields(undefined))));
    if (paused.includes(id))
      await setPaused(
        hass,
        owner,
        paused.filter((other) => other !== id),
      );
    if (edit) applyEdit(home, edit);
    return entityIds;
  });
}
