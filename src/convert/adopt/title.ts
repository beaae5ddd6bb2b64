import { slugOf } from '../../recipe/fields.js';
import type { JsonMap } from '../../text/json.js';
import { isInData, leavesOf } from './leaves.js';

/** A name for what automations of one shape have in common: the words that all their names share, or what they do. */
export function titleOf([first = '', ...others]: string[], config: JsonMap): string {
  if (others.length === 0) return first;
  const wordsOf = (name: string) => name.split(/\s+/).filter(slugOf);
  const shared = wordsOf(first).filter((word) =>
    others.every((name) => wordsOf(name).map(slugOf).includes(slugOf(word))),
  );
  const leaves = [...leavesOf(config).values()].filter(({ keys }) => !isInData(keys));
  const named = (key: string) =>
    leaves.find(({ keys, value }) => keys.at(-1) === key && /^[\w.]+$/.test(String(value)))?.value;
  const [action, trigger] = [named('action'), named('trigger')];
  const deed = `${action ?? 'steps'}${trigger ? ` on ${trigger}` : ''}`.replace(/[._]/g, ' ');
  return (shared.filter(({ length }) => length > 3).length > 1 ? shared.join(' ') : deed).replace(/^./, (letter) =>
    letter.toUpperCase(),
  );
}
