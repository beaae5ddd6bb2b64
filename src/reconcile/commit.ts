import { type Applied, setApplied } from '../hass/applied.js';
import type { Hass } from '../hass/connection.js';
import type { Home, Origin } from '../home/load.js';
import type { JsonMap } from '../text/json.js';

/** The commit that a repository last offered. */
export type Attempt = Pick<Origin, 'url' | 'commit' | 'ref'>;

/** Has Home Assistant remember where the home that was just applied came from. */
export async function recordApplied(hass: Hass, { origin, settings }: Home): Promise<Applied | undefined> {
  const applied =
    origin?.commit === undefined
      ? undefined
      : { origin: origin.id, url: origin.url, commit: origin.commit, ref: origin.ref ?? null };
  await setApplied(hass, settings.owner, applied);
  return applied;
}

/** The commits as the sensor and `status --json` name them. */
export function commitFacts(origin: Attempt | undefined, applied: Applied | undefined): JsonMap {
  const repository = origin?.url ?? applied?.url;
  if (repository === undefined) return {};
  return {
    repository,
    applied_commit: applied?.commit ?? null,
    applied_ref: applied?.ref ?? null,
    attempted_commit: origin?.commit ?? null,
    attempted_ref: origin?.ref ?? null,
  };
}

/** `3f2a9c1 (v1.2.0)` */
export function describeCommit({
  commit,
  ref,
}: {
  commit: string | undefined;
  ref?: string | null | undefined;
}): string {
  return `${commit?.slice(0, 7) ?? 'none'}${ref ? ` (${ref})` : ''}`;
}
