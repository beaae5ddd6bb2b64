import type { Route, Tag } from '../../plan/live.js';
import type { JsonMap } from '../../text/json.js';
import type { Hass } from '../connection.js';
import type { Target } from '../kinds/adapter.js';
import type { PackageFile } from '../package-file.js';
import type { RegistryMirror } from '../registry.js';
import type { Belongings } from './belongings.js';
import type { Cloakroom } from './cloakroom.js';

/** An object with all that it takes to put it into Home Assistant. */
export interface Placed extends Target {
  address: string;
  route: Route;
  /** What reading it should give; undefined if that is not known. */
  form: JsonMap | undefined;
  tag: Tag | undefined;
  /** A new entity is hidden; whether it stays so is the user's choice. */
  hidden?: boolean;
  /** It is in our file, and Home Assistant's editor has saved a copy of it. */
  copied?: boolean;
}

/** The way of one object from what it was to what it should be. Undoing it is the move from `now` back to `from`. */
export interface Move {
  readonly from: Placed | undefined;
  readonly to: Placed | undefined;
  /** Only the registry entry is to change. */
  readonly tagOnly: boolean;
  /** How far it has come. */
  now: Placed | undefined;
  /** The configuration, where Home Assistant answered the write with it. */
  stored?: JsonMap | undefined;
  /** What the user had set on the entity, if that had to be removed on the way. */
  belongings?: Belongings | undefined;
}

export function moveOf(from: Placed | undefined, to: Placed | undefined, tagOnly = false): Move {
  return { from, to, tagOnly, now: from };
}

/** The moves that undo what these have done so far. */
export function undoing(moves: Move[]): Move[] {
  return moves
    .filter(({ from, now }) => from !== now)
    .map(({ from, now, tagOnly, belongings }) => ({ ...moveOf(now, from, tagOnly), belongings }))
    .reverse();
}

export function touchesFile({ from, to, tagOnly }: Move): boolean {
  return !tagOnly && (from?.route === 'files' || to?.route === 'files');
}

export interface Workbench {
  hass: Hass;
  registry: RegistryMirror;
  file: PackageFile | undefined;
  cloakroom: Cloakroom;
}

export function selfOf({ kind, key }: Target): string {
  return `${kind}:${key}`;
}
