/** The release that is installed unless another is asked for. */
export const PINNED_VERSION = '2026.12.2';

/** Older releases may read their HTTP settings only from YAML, and cannot be kept from searching the network. */
export function isOlderRelease(version: string): boolean {
  return version.localeCompare('2026.12', 'en', { numeric: true }) < 0;
}
