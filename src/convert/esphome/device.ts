import { toFlag } from '../../recipe/fields.js';
import { didYouMean } from '../../text/problem.js';
import { child, entriesOf, itemsOf, known, type Node, refuse, scalarOf } from './config/node.js';
import { withoutSubstitutions } from './config/substitute.js';

/** Something that the configuration declares: a sensor, a switch, a script, a bus. */
export interface Component {
  /** Its section, such as `binary_sensor`. */
  domain: string;
  platform: string | undefined;
  node: Node;
  id: string | undefined;
  /** Its name in Home Assistant, after the device's. Undefined if Home Assistant does not see it. */
  name: string | undefined;
  /** What messages call it. */
  label: string;
  /** The key that it has inside a component with several, such as `humidity`. */
  slot?: string | undefined;
}

/** The sections whose components can hold others of their kind. */
const NESTING = ['sensor', 'binary_sensor', 'text_sensor', 'switch', 'number', 'select', 'button'];
const NOT_NESTED = /^on_|_action$|^(?:then|filters|pin|web_server)$/;

function nameOf(node: Node, id: string | undefined): string | undefined {
  const written = child(node, 'name');
  const isInternal = toFlag(scalarOf(child(node, 'internal')) ?? null) ?? !written;
  if (isInternal) return undefined;
  if (!written || written.gap) return id ?? '';
  const name = scalarOf(written) ?? '';
  return /^none$/i.test(name) ? '' : withoutSubstitutions(name);
}

function componentOf(domain: string, node: Node, platform: string | undefined, slot?: string): Component {
  const id = scalarOf(child(node, 'id'));
  const label = id ?? (scalarOf(child(node, 'name')) || slot || platform || domain);
  return { domain, platform, node, id, name: nameOf(node, id), label, slot };
}

function nestedIn(node: Node, parent: Component): Component[] {
  return entriesOf(node)
    .filter(([key]) => !NOT_NESTED.test(key))
    .flatMap(([key, value]) => itemsOf(value).map((item) => [key, item] as const))
    .flatMap(([key, item]) => {
      const isComponent = child(item, 'name') ?? child(item, 'id');
      const own = isComponent ? [componentOf(parent.domain, item, parent.platform, key)] : [];
      return [...own, ...nestedIn(item, parent)];
    });
}

/** The components of a configuration. */
export class Device {
  readonly name: string | undefined;
  readonly area: string | undefined;
  readonly components: Component[];
  readonly #byId = new Map<string, Component>();
  readonly #byNode: Map<Node, Component>;

  constructor(readonly config: Node) {
    const core = child(config, 'esphome');
    const text = (node: Node | undefined) => withoutSubstitutions(scalarOf(node) ?? '') || undefined;
    this.name = text(child(core, 'friendly_name')) ?? text(child(core, 'name'));
    this.area = text(child(child(core, 'area'), 'name') ?? child(core, 'area'));
    const outer = entriesOf(child(config, 'platform') ? undefined : config).flatMap(([domain, section]) =>
      itemsOf(section).map((node) => componentOf(domain, node, scalarOf(child(node, 'platform')))),
    );
    const nested = outer.filter(({ domain }) => NESTING.includes(domain)).flatMap((one) => nestedIn(one.node, one));
    this.components = [...outer, ...nested];
    this.#byNode = new Map(this.components.map((component) => [component.node, component]));
    for (const component of this.components) {
      const isDeclared = component.id !== undefined && child(component.node, 'id')?.tag !== '!extend';
      if (isDeclared && component.id && !this.#byId.has(component.id)) this.#byId.set(component.id, component);
    }
  }

  at(node: Node): Component | undefined {
    return this.#byNode.get(node);
  }

  has(id: string): boolean {
    return this.#byId.has(id);
  }

  /** The component that an id names. Throws a ProblemError. */
  find(reference: Node, ...domains: string[]): Component {
    const id = scalarOf(known(reference)) ?? refuse(reference, 'An id belongs here.');
    const component = this.#byId.get(id);
    if (!component) {
      const hint = didYouMean(id, this.#byId.keys()) ?? 'Import the file that includes both this one and its own.';
      return refuse(reference, `No component in the files that were read has the id ${id}.`, hint);
    }
    if (domains.length === 0 || domains.includes(component.domain)) return component;
    return refuse(reference, `${id} is declared under ${component.domain}, and this needs ${domains.join(' or ')}.`);
  }
}

export function optionOf({ node }: Component, key: string): string | undefined {
  return scalarOf(child(node, key));
}
