import type { Json, JsonMap } from '../../text/json.js';
import { type Draft, holdsSecret, plainText, type TextDraft } from '../expression/draft.js';
import { holdsJinja, writeTemplate } from './escape.js';
import type { Field } from './fields.js';

const HIDDEN = '(secret)';

type MapDraft = Extract<Draft, { type: 'map' }>;

function writeText({ parts }: TextDraft, rendered: Field['rendered']): string {
  const isTemplate = rendered === 'yes' || (rendered === 'if-jinja' && holdsJinja(parts));
  return isTemplate ? writeTemplate(parts) : plainText(parts);
}

function writeMap({ entries }: MapDraft, field: Field, redact: boolean): JsonMap {
  let hiddenKeys = 0;
  return Object.fromEntries(
    entries.map(([key, item]) => {
      const value = write(item, field.child(plainText(key.parts)), redact);
      if (!redact || !key.secret) return [writeText(key, field.keysRendered ? 'yes' : 'no'), value];
      hiddenKeys += 1;
      return [hiddenKeys === 1 ? HIDDEN : `${HIDDEN} ${hiddenKeys}`, value];
    }),
  );
}

function write(draft: Draft, field: Field, redact: boolean): Json {
  if (redact && draft.secret) return HIDDEN;
  switch (draft.type) {
    case 'scalar':
      return draft.value;
    case 'text':
      return writeText(draft, field.rendered);
    case 'list':
      return draft.items.map((item) => write(item, field, redact));
    case 'map':
      return writeMap(draft, field, redact);
  }
}

/** The config that Home Assistant gets and, if a secret went in, one that may be shown. */
export function writeConfig(draft: MapDraft, field: Field): { config: JsonMap; redacted?: JsonMap } {
  const config = writeMap(draft, field, false);
  return holdsSecret(draft) ? { config, redacted: writeMap(draft, field, true) } : { config };
}
