import { type Location, type Problem, ProblemError } from '../../../text/problem.js';

/** A part of an ESPHome configuration. Scalars stay text, as each field has its own way to read them. */
export interface Node {
  at: Location;
  content: null | string | Node[] | Map<string, Node>;
  /** Where its key stands, if it has one. */
  keyAt?: Location;
  tag?: string | undefined;
  /** A `|` block, whose lines are the file's lines after `at`. */
  isBlock?: boolean;
  /** Why its content is not known: a secret, or a file that is not at hand. */
  gap?: Problem;
}

export function refuse(where: Node | Location, message: string, hint?: string): never {
  throw new ProblemError({ at: 'at' in where ? where.at : where, message, hint });
}

/** Throws a ProblemError if the node's content is not known. */
export function known(node: Node): Node {
  if (node.gap) throw new ProblemError({ ...node.gap, at: node.at });
  return node;
}

export function child(node: Node | undefined, key: string): Node | undefined {
  return node?.content instanceof Map ? node.content.get(key) : undefined;
}

export function entriesOf(node: Node | undefined): [string, Node][] {
  return node?.content instanceof Map ? [...node.content] : [];
}

/** A list of one may be written as its item. */
export function itemsOf(node: Node | undefined): Node[] {
  if (!node || (node.content === null && !node.gap)) return [];
  return Array.isArray(node.content) ? node.content : [node];
}

export function scalarOf(node: Node | undefined): string | undefined {
  return typeof node?.content === 'string' ? node.content : undefined;
}

export function isCollection({ content }: Node): boolean {
  return content !== null && typeof content === 'object';
}

export function mapNode(at: Location, entries: Record<string, Node>): Node {
  return { at, content: new Map(Object.entries(entries)) };
}
