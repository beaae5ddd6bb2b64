import { child, entriesOf, type Node, scalarOf } from './node.js';

/** Lays one configuration over another, as ESPHome does for packages: maps by key, lists end to end. */
export function merge(under: Node | undefined, over: Node): Node {
  if (!under || over.tag === '!remove') return over;
  if (over.content === null && !over.gap) return under;
  if (over.content instanceof Map && under.content instanceof Map) {
    const content = new Map(under.content);
    for (const [key, value] of over.content) content.set(key, merge(content.get(key), value));
    return { ...over, content };
  }
  // A list that is not at hand stays among the items, so that it is reported.
  const [first, second] = [under, over].map((node) => (node.gap && node.tag !== '!secret' ? [node] : node.content));
  return Array.isArray(first) && Array.isArray(second) ? { at: over.at, content: [...first, ...second] } : over;
}

function amendList(items: Node[]): Node[] {
  const kept: (Node | undefined)[] = [];
  const places = new Map<string | undefined, number>();
  for (const item of items) {
    const id = child(item, 'id');
    const place = id && places.get(scalarOf(id));
    if (id?.tag === '!remove') {
      if (place !== undefined) kept[place] = undefined;
    } else if (id?.tag === '!extend' && place !== undefined && kept[place]) {
      kept[place] = merge(kept[place], { ...item, content: new Map(entriesOf(item).filter(([key]) => key !== 'id')) });
    } else {
      if (id) places.set(scalarOf(id), kept.length);
      kept.push(item);
    }
  }
  return kept.filter((item) => item !== undefined);
}

/** Carries out `!extend` and `!remove`. An item that extends an unknown id keeps its tag. */
export function amend(node: Node): Node {
  if (Array.isArray(node.content)) return { ...node, content: amendList(node.content).map(amend) };
  if (!(node.content instanceof Map)) return node;
  const entries = entriesOf(node).filter(([, value]) => value.tag !== '!remove');
  return { ...node, content: new Map(entries.map(([key, value]) => [key, amend(value)])) };
}
