import type { Output } from '../term.js';
import type { Inventory } from './inventory.js';

/** Where an output's fields come from. */
export interface Source {
  /** Jinja for the state, or for an attribute. */
  read(attribute?: string): string;
  /** Set if this is an entity's present state, which Home Assistant's own conditions can test. */
  entityId?: string;
  /** It is the same however late it is read. */
  fixed?: true;
}

/** What an expression is compiled with. */
export interface Reader {
  inventory: Inventory;
  sourceOf(output: Output): Source;
}

/** The present state. Of a list, that of the entity that started the run. */
export function liveSource({ thing }: Output, inventory: Inventory): Source {
  const id = thing.multiple ? 'trigger.entity_id' : inventory.codeOf(thing);
  return {
    read: (attribute) => (attribute ? `state_attr(${id}, '${attribute}')` : `states(${id})`),
    ...(!thing.multiple && { entityId: inventory.valueOf(thing) }),
  };
}

export function triggerSource(side: 'from' | 'to'): Source {
  const state = `trigger.${side}_state`;
  return {
    read: (attribute) => (attribute ? `${state}.attributes.get('${attribute}')` : `${state}.state`),
    fixed: true,
  };
}

/** The trigger's state if the starter with this id started the run, else the present one. */
export function eitherSource(id: string, live: Source): Source {
  const fired = triggerSource('to');
  return { read: (name) => `(${fired.read(name)} if trigger.id | default('') == '${id}' else ${live.read(name)})` };
}
