import { child, itemsOf, type Node, scalarOf } from './node.js';

const REFERENCE = /\$(?:([A-Za-z_]\w*)|\{\s*([A-Za-z_]\w*)((?:\.\w+|\[\s*(?:\d+|'\w+'|"\w+")\s*\]){0,20})\s*\})/g;

/** The first `$name` or `${…}` that is still in the text. */
export function openSubstitution(text: string): string | undefined {
  return /\$(?:[A-Za-z_]\w*|\{[^{}]{0,200}\}?)/.exec(text)?.[0];
}

export function withoutSubstitutions(text: string): string {
  return text.replace(REFERENCE, ' ').replace(/\s+/g, ' ').trim();
}

function member(value: Node | undefined, path: string): Node | undefined {
  let node = value;
  for (const step of path.match(/\w+/g) ?? []) {
    if (!node?.gap) node = Array.isArray(node?.content) ? itemsOf(node)[Number(step)] : child(node, step);
  }
  return node;
}

/** Fills in `$name`, `${name}` and `${name.key[0]}`. What is not defined stays as it is written, as in ESPHome. */
export function substitute(
  node: Node,
  lookUp: (name: string) => Node | undefined,
  spend: (size: number) => void,
): Node {
  const text = scalarOf(node);
  if (!text?.includes('$')) return node;
  let replacement: Node | undefined;
  const content = text.replace(REFERENCE, (written, bare, braced, path = '') => {
    const value = member(lookUp(bare ?? braced), path);
    const scalar = scalarOf(value) ?? (value?.content === null ? '' : undefined);
    if (value?.gap || (value && written === text && !node.tag)) replacement = value;
    spend(scalar?.length ?? 0);
    return scalar ?? written;
  });
  return replacement ? { ...replacement, at: node.at, keyAt: node.keyAt, isBlock: false } : { ...node, content };
}
