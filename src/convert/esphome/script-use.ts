import type { Location } from '../../text/problem.js';
import { child, entriesOf, itemsOf, type Node, refuse, scalarOf } from './config/node.js';
import { readText } from './config/scalars.js';
import type { Component, Device } from './device.js';
import { type Draft, referenceToRole } from './draft.js';
import { type Declared, typeNamed } from './lambda/type.js';
import { type Names, variableNames } from './names.js';

const WAITS = ['delay', 'wait_until', 'script.wait'];
const LONGEST_CHAIN = 50;

export interface Parameter {
  name: string;
  /** Its name in Home Assistant. */
  slot: string;
  declared: Declared;
}

/** The expression for a script's entity id. The draft then stands and falls with the script. */
export function scriptEntity(script: Component, draft: Draft, at: Location): string {
  draft.use(script, at);
  return referenceToRole(draft.setting.roles.of(script.node, script.label));
}

export function parametersOf(declarations: Node | undefined, names: Names = variableNames()): Parameter[] {
  return entriesOf(declarations).map(([name, node]) => {
    const type = readText(node);
    const declared = typeNamed(type) ?? refuse(node, `A parameter of the type ${type} cannot be converted.`);
    return { name, slot: names.fresh(name), declared };
  });
}

function actionsIn(node: Node): [string, Node][] {
  const inner = Array.isArray(node.content) ? itemsOf(node) : entriesOf(node).map(([, value]) => value);
  return [...entriesOf(node), ...inner.flatMap(actionsIn)];
}

const verdicts = new WeakMap<Component, boolean>();

/**
 * On the device, a script without waits is over when `script.execute` returns, so what follows sees what it did.
 * One that may start itself again does not count: two could wait for each other.
 */
export function endsAtOnce(script: Component, device: Device, depth = 0): boolean {
  const known = verdicts.get(script);
  if (known !== undefined || depth > LONGEST_CHAIN) return known ?? false;
  verdicts.set(script, false);
  const verdict = actionsIn(script.node).every(([name, options]) => {
    if (name === 'lambda') return !scalarOf(options)?.includes('execute');
    if (name !== 'script.execute') return !WAITS.includes(name);
    const id = child(options, 'id') ?? options;
    return device.has(scalarOf(id) ?? '') && endsAtOnce(device.find(id), device, depth + 1);
  });
  verdicts.set(script, verdict);
  return verdict;
}
