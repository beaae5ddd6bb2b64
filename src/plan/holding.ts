import { digest } from '../text/json.js';
import type { Live, LiveObject, Tag, Written } from './live.js';

/** An object of ours, with the role that it had when we last wrote it. */
export interface Held {
  live: LiveObject;
  role: string;
  recipe: string;
  version: number;
}

/** What Home Assistant holds of one instance. */
export interface Holding {
  objects: Held[];
  /** The archive's notes by role, also of objects that have since been deleted. */
  written: Record<string, Written>;
  /** The newest of its tags. */
  tag: Tag | undefined;
  /** What is applied; undefined if nothing has been created yet. */
  applied: { recipe: string; version: number } | undefined;
}

export function selfOf({ kind, key }: { kind: string; key: string | null }): string {
  return `${kind}:${key}`;
}

export function noHolding(): Holding {
  return { objects: [], written: {}, tag: undefined, applied: undefined };
}

/** Sorts our objects by instance: those with our tag, and those that lost it but hold just what we wrote last. */
export function holdingsOf(live: Live): Map<string, Holding> {
  const holdings = new Map<string, Holding>();
  const holdingOf = (id: string): Holding => {
    const holding = holdings.get(id) ?? noHolding();
    holdings.set(id, holding);
    return holding;
  };
  const untagged = new Map<string, LiveObject>();
  for (const object of live.objects) {
    const { tag } = object;
    if (!tag) {
      untagged.set(selfOf(object), object);
      continue;
    }
    const holding = holdingOf(tag.instance);
    holding.objects.push({ live: object, role: tag.role, recipe: tag.recipe, version: tag.version });
    if (!holding.tag || tag.revision > holding.tag.revision) holding.tag = tag;
  }
  for (const [id, written] of Object.entries(live.archive?.written ?? {})) {
    const holding = holdingOf(id);
    holding.written = written;
    for (const [role, note] of Object.entries(written)) {
      const object = untagged.get(selfOf(note));
      if (!object || (object.content.state === 'read' && digest(object.content.form) !== note.digest)) continue;
      holding.objects.push({ live: object, role, recipe: note.recipe, version: note.version });
    }
  }
  for (const holding of holdings.values()) {
    const newest = holding.tag ?? Object.values(holding.written).find((note) => note.key !== null);
    holding.applied = newest && { recipe: newest.recipe, version: newest.version };
  }
  return holdings;
}
