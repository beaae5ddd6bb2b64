import type { Hass } from '../hass/connection.js';
import { adapterFor } from '../hass/kinds/index.js';
import { removeEntry } from '../hass/registry.js';
import { unlessRefused } from '../hass/server.js';
import { getStates } from '../hass/states.js';
import { getBelongings } from '../hass/write/belongings.js';
import { type Move, moveOf, type Placed, type Workbench } from '../hass/write/move.js';
import type { Change } from '../plan/change.js';
import type { LiveObject } from '../plan/live.js';
import { isTemplateKind } from '../recipe/kind.js';
import type { JsonMap } from '../text/json.js';
import type { Backups } from './backup.js';

export interface Prepared {
  move: Move;
  role: string;
  /** The path of the backup, if one was made. */
  backup: string | undefined;
}

/** Makes a change ready to be carried out and undone, and backs up what it would destroy. */
export async function prepare(
  { hass, cloakroom, file }: Workbench,
  instance: string,
  change: Change,
  backups: Backups,
): Promise<Prepared> {
  if (change.action === 'create') {
    const { desired, tag } = change;
    const { live: leftover, role } = desired;
    const move = moveOf(undefined, { ...desired, form: desired.form.compared, tag });
    // A template entity comes back under a new key, so its leftover would hold the entity id.
    if (leftover && isTemplateKind(desired.kind) && (desired.route === 'api' || leftover.route === 'api')) {
      const found = await unlessRefused(getBelongings(hass, leftover.address), 'not_found');
      move.belongings = found && (await cloakroom.handIn(desired.address, found));
      await removeEntry(hass, leftover.address);
    }
    return { move, role, backup: undefined };
  }
  const { live } = change;
  if (change.action === 'tag') {
    const from = placed(live, {});
    const move = moveOf(from, { ...from, address: change.desired.address, tag: change.tag }, true);
    return { move, role: change.desired.role, backup: undefined };
  }
  const config = await storedConfig(hass, live);
  const role = change.action === 'delete' ? change.role : change.desired.role;
  const reason =
    change.action === 'delete' ? 'deleted' : change.edited ? 'edited' : live.content.state === 'unread' && 'replaced';
  let backup: string | undefined;
  if (reason && config) {
    const state = (await getStates(hass, [live.address])).get(live.address)?.state ?? null;
    backup = backups.save(instance, role, {
      reason,
      entity_id: live.address,
      kind: live.kind,
      over: live.tag?.wanted ?? null,
      state,
      config,
    });
  }
  const to =
    change.action === 'update'
      ? { ...change.desired, config: change.config, form: change.desired.form.compared, tag: change.tag }
      : undefined;
  const from = placed(live, config ?? {});
  const copied = !to && file?.get(live.kind, live.key) && file.isInEditorFile(live.kind, live.key);
  return { move: moveOf(copied ? { ...from, route: 'files', copied } : from, to), role, backup };
}

/** The object as it could be written back. What is loaded is not that if it comes from a blueprint. */
export async function storedConfig(
  hass: Hass,
  { kind, key, route, content, tag, loaded }: LiveObject,
): Promise<JsonMap | undefined> {
  const read = content.state === 'read' ? content.source : undefined;
  if (route === 'files') return read;
  if (read && loaded && !tag?.blueprint) return read;
  return (await adapterFor(kind).readStored?.(hass, key)) ?? read;
}

function placed({ kind, key, address, route, content, tag }: LiveObject, config: JsonMap): Placed {
  return { kind, key, address, route, config, tag, form: content.state === 'read' ? content.form : undefined };
}
