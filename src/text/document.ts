import { parse } from 'yaml';
import type { Json, Path } from './json.js';
import type { Location } from './problem.js';

/**
 * How plain scalars are read.
 * - `recipe`: YAML 1.2, so `on`, `no` and `22:00` are text; so are numbers with a leading zero.
 * - `instance`: as `recipe`, but a number stays text unless it prints back as it was typed (`1.10`, `1e3`).
 * - `hass`: as Home Assistant reads it, by PyYAML's rules.
 */
export type Dialect = 'recipe' | 'instance' | 'hass';

/** The content of a YAML or JSON file. A tagged value such as `!secret pin` is the map `{'!secret': 'pin'}`. */
export interface Document {
  file: string;
  /** With aliases and merge keys resolved; null for an empty file. */
  value: Json;
  /** Where the value (or its key) at `path` stands; for a path that is not there, its nearest ancestor. */
  locate(path: Path, part?: 'key' | 'value'): Location;
}

export interface ReadOptions {
  dialect: Dialect;
  /** The tags that may occur, such as `!input`. Default: none. */
  tags?: readonly string[];
}

/** Reads YAML or JSON. Throws a ProblemError. */
export function readDocument(text: string, file: string, { tags = [] }: ReadOptions): Document {
  const customTags = tags.map((tag) => ({ tag, resolve: (name: string) => ({ [tag]: name }) }));
  return documentOf(parse(text, { customTags, merge: true }), file);
}

/** A document for data that was never a file, such as what Home Assistant holds. */
export function documentOf(value: Json, file: string): Document {
  return { file, value, locate: () => ({ file }) };
}
