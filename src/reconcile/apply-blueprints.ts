import type { Hass } from '../hass/connection.js';
import { removeBlueprint, saveBlueprint, saveBlueprintSource } from '../hass/kinds/blueprint.js';
import { RefusalError, unlessRefused } from '../hass/server.js';
import type { BlueprintWrite } from '../plan/blueprint-change.js';
import type { BlueprintChange } from '../plan/change.js';
import type { Backups } from './backup.js';

/** Gives the reason if Home Assistant refuses it, and the path of the backup if it overwrote an edit. */
export async function writeBlueprint(
  hass: Hass,
  change: BlueprintWrite,
  backups: Backups,
): Promise<{ refusal?: string; backup?: string | undefined }> {
  const { path, domain, blueprint, mark, live, edited, cause } = change;
  const backup =
    edited && live?.source ? backups.saveText('_blueprints', `${mark.recipe}-${mark.role}`, live.source) : undefined;
  try {
    await saveBlueprint(hass, path, blueprint, mark);
    // Home Assistant reloads what is made from a blueprint when that is overwritten, but not when it comes back.
    if (!live && cause === 'drift') await hass.call(domain, 'reload');
    return { backup };
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    return { refusal: `Home Assistant refused the blueprint ${path}: ${error.message}` };
  }
}

/** Undoes an update. A blueprint that was created needs no undoing: the next round finds it unused. */
export async function restoreBlueprint(hass: Hass, { domain, path, live }: BlueprintWrite): Promise<void> {
  if (live?.source)
    await unlessRefused(saveBlueprintSource(hass, domain, path, live.source), 'invalid_format', 'home_assistant_error');
}

/** Home Assistant refuses while it is in use, which it still is if an instance's change has failed. */
export async function deleteBlueprint(hass: Hass, { domain, path }: BlueprintChange): Promise<void> {
  await unlessRefused(removeBlueprint(hass, domain, path), 'home_assistant_error', 'unknown_error');
}
