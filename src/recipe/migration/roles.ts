import type { Recipe } from '../recipe.js';
import { hopsBetween } from './chain.js';

/**
 * The name at version `to` of the role of version `from`, forwards or backwards.
 * Undefined if a rename gave its name to another role.
 */
export function roleAfter(role: string, from: number, to: number, known: Recipe[]): string | undefined {
  const hops = hopsBetween(Math.min(from, to), Math.max(from, to), known);
  let name = role;
  for (const { step } of from < to ? hops : hops.toReversed()) {
    const renames = Object.entries(step?.roles ?? {}).map((pair) => (from < to ? pair.toReversed() : pair));
    const renamed = renames.find(([before]) => before === name)?.[1];
    if (renamed === undefined && renames.some(([, after]) => after === name)) return undefined;
    name = renamed ?? name;
  }
  return name;
}
