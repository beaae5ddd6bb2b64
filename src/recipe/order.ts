import { isTemplateKind, type Kind } from './kind.js';

interface Dependent {
  role: string;
  kind: Kind;
}

type Needs = ReadonlyMap<string, ReadonlySet<string>>;

const RANKS: Partial<Record<Kind, number>> = { blueprint: 0, scene: 3, script: 4, automation: 5 };

function rankOf({ kind }: Dependent): number {
  return RANKS[kind] ?? (isTemplateKind(kind) ? 2 : 1);
}

/** The role to go first when all wait: the lowest in rank of a cycle that waits for nothing outside itself. */
function breakCycle<T extends Dependent>(waiting: Map<string, T>, needs: Needs): T | undefined {
  let closed: T[] | undefined;
  // What a role reaches always holds a whole cycle, so the smallest reach is exactly one.
  for (const start of waiting.values()) {
    const reach = new Set([start.role]);
    for (const role of reach) for (const needed of needs.get(role) ?? []) if (waiting.has(needed)) reach.add(needed);
    if (!closed || reach.size < closed.length) closed = [...waiting.values()].filter(({ role }) => reach.has(role));
  }
  return closed?.sort((a, b) => rankOf(a) - rankOf(b))[0];
}

/** What is referred to comes first; otherwise the order stays. */
export function inDependencyOrder<T extends Dependent>(objects: T[], needs: Needs): T[] {
  const waiting = new Map(objects.map((object) => [object.role, object]));
  const isReady = ({ role }: T) => [...(needs.get(role) ?? [])].every((other) => other === role || !waiting.has(other));
  const ordered: T[] = [];
  for (;;) {
    const next = [...waiting.values()].find(isReady) ?? breakCycle(waiting, needs);
    if (!next) return ordered;
    ordered.push(next);
    waiting.delete(next.role);
  }
}
