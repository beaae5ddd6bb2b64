import { sameJson } from '../../text/json.js';
import type { Field } from './field.js';

/** What became of an old field. */
export type Fate =
  | { old: Field; type: 'kept' | 'renamed'; next: Field }
  /** Its name stays, but its label is now that of `heir`. */
  | { old: Field; type: 'displaced'; heir: Field }
  /** `lookalikes` have its label, but are not certainly it. */
  | { old: Field; type: 'removed'; lookalikes: Field[] };

function sameLabel(a: Field, b: Field): boolean {
  return a.label !== '' && a.label === b.label;
}

function sameSelector(a: Field, b: Field): boolean {
  const domains = ({ thing }: Field) => thing?.domain?.toSorted() ?? null;
  // A switch whose default has flipped may well have been turned into its opposite.
  const flipped = a.kind === 'boolean' && typeof a.default === 'boolean' && b.default === !a.default;
  return a.kind === b.kind && a.unit === b.unit && sameJson(domains(a), domains(b)) && !flipped;
}

/** Where several fields share a label, their section and then their description may tell them apart. */
const TIE_BREAKERS = [[], ['section'], ['description'], ['section', 'description']];

function onlyMatch(old: Field, gone: Field[], come: Field[]): Field | undefined {
  for (const keys of TIE_BREAKERS) {
    const alike = (a: Field, b: Field) =>
      sameLabel(a, b) && sameSelector(a, b) && keys.every((key) => sameJson(a.definition[key], b.definition[key]));
    const [match, another] = come.filter((next) => alike(old, next));
    if (match && !another && gone.filter((one) => alike(one, match)).length === 1) return match;
  }
  return undefined;
}

/** Pairs by name, and else by label and selector. Never by a similar name: `allow_x` may have become `prevent_x`. */
export function fatesOf(olds: Field[], news: Field[]): Fate[] {
  const namesakeIn = (fields: Field[], { key, name }: Field) =>
    fields.find((field) => field.key === key) ?? fields.find((field) => field.name === name);
  const gone = olds.filter((old) => !namesakeIn(news, old));
  const come = news.filter((next) => !namesakeIn(olds, next));
  const relabelled = news.filter((next) => namesakeIn(olds, next)?.label !== next.label);
  return olds.map((old): Fate => {
    const next = namesakeIn(news, old);
    if (next) {
      const moved = next.label !== old.label && relabelled.find((one) => sameLabel(old, one) && one.kind === old.kind);
      return moved ? { old, type: 'displaced', heir: moved } : { old, type: 'kept', next };
    }
    const match = onlyMatch(old, gone, come);
    if (match) return { old, type: 'renamed', next: match };
    return { old, type: 'removed', lookalikes: relabelled.filter((one) => sameLabel(old, one)) };
  });
}
