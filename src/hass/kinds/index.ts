import type { EntityKind, Tag } from '../../plan/live.js';
import type { Platform } from '../../plan/platform.js';
import type { Entry } from '../registry.js';
import { readTag, TAG_DOMAIN } from '../tag.js';
import type { Adapter } from './adapter.js';
import { automation } from './automation.js';
import { blueprintFormOf } from './blueprint.js';
import { helpers } from './helper.js';
import { scene } from './scene.js';
import { script } from './script.js';
import { template } from './template.js';

/** By the first word of the kind. */
export const ADAPTERS: ReadonlyMap<string, Adapter> = new Map(
  Object.entries({ ...helpers, template, scene, script, automation }),
);

export function adapterFor(kind: EntityKind): Adapter {
  const adapter = ADAPTERS.get(kind.replace(/\..*/, ''));
  if (!adapter) throw new Error(`No adapter for ${kind}`);
  return adapter;
}

/** The kind of the object behind an entity, if it is of a kind that we make. */
export function kindOf({ entity_id, platform }: Entry): EntityKind | undefined {
  const domain = entity_id.slice(0, entity_id.indexOf('.'));
  if (platform === 'template') return `template.${domain}`;
  return isKind(domain) && ADAPTERS.get(domain)?.platform === platform ? domain : undefined;
}

function isKind(word: string): word is EntityKind {
  return ADAPTERS.has(word);
}

export function isEntityKind(word: string): word is EntityKind {
  return isKind(word) || word.startsWith('template.');
}

export function selfOfEntry(entry: Entry): string | undefined {
  const kind = kindOf(entry);
  return kind && `${kind}:${entry.unique_id}`;
}

/** The entities with a tag, of whichever owner. */
export function taggedAmong(entries: Entry[]): { entityId: string; tag: Tag }[] {
  return entries.flatMap((entry) => {
    const tag = readTag(entry.options[TAG_DOMAIN], selfOfEntry(entry) ?? '');
    return tag ? [{ entityId: entry.entity_id, tag }] : [];
  });
}

export const platform: Platform = {
  formOf: (kind, config) => adapterFor(kind).formOf(config, kind),
  blueprintFormOf,
  showsLoaded: (kind) => adapterFor(kind).showsLoaded ?? false,
  keyFor: (kind, names) => adapterFor(kind).keyFor(names),
  routeOf(kind, config, route) {
    const { file } = adapterFor(kind);
    return file && (file.holds?.(config) ?? true) ? route : 'api';
  },
  obstacle: (kind, config, route) => adapterFor(kind).obstacle(config, route),
};
