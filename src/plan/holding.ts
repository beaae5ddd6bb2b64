import { isTemplateKind } from '../recipe/kind.js';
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
      const noted = untagged.get(selfOf(note));
      const unchanged = noted && (noted.content.state !== 'read' || digest(noted.content.form) === note.digest);
      for (const object of new Set([unchanged ? noted : undefined, halfMade(note, untagged)]))
        if (object) holding.objects.push({ live: object, role, recipe: note.recipe, version: note.version });
    }
  }
  for (const holding of holdings.values()) {
    const newest = holding.tag ?? Object.values(holding.written).find((note) => note.key !== null);
    holding.applied = newest && { recipe: newest.recipe, version: newest.version };
  }
  return holdings;
}

/** The object that a run was making for this note when it was cut short. */
function halfMade(note: Written, untagged: ReadonlyMap<string, LiveObject>): LiveObject | undefined {
  const { kind, intended } = note;
  if (intended === undefined) return undefined;
  const isAsIntended = ({ content }: LiveObject): boolean =>
    content.state === 'read' && digest(content.form) === note.digest;
  const object = untagged.get(selfOf({ kind, key: intended }));
  if (!object) {
    if (!isTemplateKind(kind)) return undefined;
    const isNamed = ({ content }: LiveObject): boolean => content.state === 'read' && content.source.name === intended;
    return [...untagged.values()].find((it) => it.kind === kind && isNamed(it) && isAsIntended(it));
  }
  // A helper is born with its key for a name.
  const { content } = object;
  const newborn = content.state === 'read' && content.form.name === intended;
  return content.state === 'gone' || newborn || isAsIntended(object) ? object : undefined;
}
