import { isMap, type JsonMap } from '../../text/json.js';
import type { Node } from '../node.js';
import { refuse } from '../refusal.js';
import type { Output } from '../term.js';
import { notAll } from './condition.js';
import type { Inventory } from './inventory.js';
import { liveSource, type Reader, type Source } from './source.js';

/** What all paths through one flow share. */
export interface Shared {
  inventory: Inventory;
  nodes: Node[];
  /** Gives a name that is not yet in use. */
  nameFor(wish: string): string;
  /** Adds a helper to the recipe, and gives its entity id. */
  addHelper(suffix: string, kind: string, config: JsonMap): string;
}

export interface Start {
  node: Node;
  id: string;
  trigger: JsonMap;
}

interface Binding {
  source: Source;
  /** How many nodes that take time came before it. */
  moment: number;
  /** The source for later moments. */
  kept: Source;
}

const ENDED = 'a_condition_failed';

/** One way through a flow, as far as it is compiled. */
export class Path implements Reader {
  starts: Start[] = [];
  /** What must hold for a run to start. Once it has `begun`, further conditions are steps. */
  conditions: JsonMap[] = [];
  begun = false;
  private readonly steps: JsonMap[] = [];
  moment = 0;
  bindings = new Map<Output, Binding>();
  /** Whether it runs beside a branch whose condition may end the run. */
  mayBeEnded = false;

  constructor(
    readonly shared: Shared,
    readonly within: 'flow' | 'select' | 'parallel' = 'flow',
    readonly parent?: Path,
  ) {}

  get inventory(): Inventory {
    return this.shared.inventory;
  }

  get isInSelect(): boolean {
    return this.within === 'select' || (this.parent?.isInSelect ?? false);
  }

  branch(within: 'select' | 'parallel'): Path {
    const { starts, mayBeEnded } = this;
    // By the time that a parallel branch runs, another may have acted.
    const moment = this.moment + Number(within === 'parallel');
    const inherited = { starts: [...starts], bindings: new Map(this.bindings), begun: within === 'parallel' };
    return Object.assign(new Path(this.shared, within, this), { ...inherited, moment, mayBeEnded });
  }

  add(...steps: JsonMap[]): void {
    this.steps.push(...steps);
    this.begun = true;
    this.moment++;
  }

  /** Home Assistant lets the other branches of a `parallel` go on after a `stop`, so each looks after it has waited. */
  addWait(...steps: JsonMap[]): void {
    const look = { if: `{{ ${ENDED} is defined }}`, then: [{ stop: 'A condition in another branch is false' }] };
    this.add(...steps, ...(this.mayBeEnded ? [look] : []));
  }

  /** A step that ends the whole run if the conditions hold. A condition step would end only its own branch. */
  endIf(conditions: JsonMap[]): JsonMap {
    const tell = this.mayBeEnded ? [{ variables: { [ENDED]: true } }] : [];
    return { if: conditions, then: [...tell, { stop: 'A condition is false' }] };
  }

  require(conditions: JsonMap[]): void {
    if (!this.begun) this.conditions.push(...conditions);
    else if (this.within === 'flow') this.steps.push(...conditions);
    else this.steps.push(this.endIf([notAll(conditions)]));
  }

  /** Makes an output known from here on. What is read of it after time has passed is kept in variables. */
  bind(output: Output, source: Source): void {
    const variables: JsonMap = {};
    const names = new Map<string, string>();
    const read = (attribute?: string): string => {
      const part = attribute ?? 'state';
      const name = names.get(part) ?? this.shared.nameFor(`${output.thing.name}_${part}`);
      names.set(part, name);
      // In a list, since Home Assistant would turn text such as "1.50" into a number. It fails on an enum's member.
      const raw = source.read(attribute);
      variables[name] = attribute ? `{{ [${raw} ~ '' if ${raw} is string else ${raw}] }}` : `{{ [${raw}] }}`;
      return `${name}[0]`;
    };
    this.steps.push({ variables });
    this.bindings.set(output, { source, moment: this.moment, kept: source.fixed ? source : { read } });
  }

  /** The steps, without those for variables that no later node has asked for. */
  finish(): JsonMap[] {
    return this.steps.filter(({ variables }) => !isMap(variables) || Object.keys(variables).length > 0);
  }

  sourceOf(output: Output): Source {
    const binding = this.bindings.get(output);
    if (binding) return binding.moment === this.moment ? binding.source : binding.kept;
    const isPlaced = this.shared.nodes.some((node) => node === output);
    if (output.is === 'stateReader' && !isPlaced) return liveSource(output, this.inventory);
    if (isPlaced && output.thing.multiple)
      refuse('A starter on a list gives its fields only to its own branch.', 'Move their use there.', output.origin);
    const hint = isPlaced
      ? 'Use it only in later nodes of its own sequential.'
      : 'Put this very node in the flow, or read the thing with stateReader(…).';
    return refuse(`This ${output.is} is used by a node that it does not come before.`, hint, output.origin);
  }
}
