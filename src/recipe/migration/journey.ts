import { advance, type State } from './advance.js';
import { type Fault, type Given, type Held, hold, type Origin, showHeld, unset } from './held.js';
import { keyOf, type Name, type Slot } from './slot.js';
import type { Stage } from './stage.js';

/** A line of an instance's `things` or `parameters`. */
export type Entry = Name & { given: Given };

export interface Journey {
  start: State;
  end: State;
  /** All that stands in the way of the last stage. */
  faults: Fault[];
  origins: Origin[];
  /** The entries whose name no stage has. */
  unplaced: Entry[];
}

/**
 * Takes an instance's entries through the stages. Each enters at the first stage that has its name: so a name of a
 * later version answers that version's question, and wins over what a step computes.
 */
export function travel(entries: Entry[], [first, ...later]: [Stage, ...Stage[]]): Journey {
  const waiting = new Map(entries.map((entry) => [keyOf(entry), entry]));
  const origins: Origin[] = [];
  const enter = (slot: Slot, version: number, replaced: Origin[]): Held | undefined => {
    const entry = waiting.get(slot.key);
    if (!entry) return undefined;
    waiting.delete(slot.key);
    const origin = { section: slot.section, name: slot.name, shown: '' };
    const held = hold(slot, version, entry.given, [...replaced, origin]);
    if (!held.given) return undefined;
    origin.shown = showHeld(held);
    origins.push(origin);
    return held;
  };
  const byDefault = (slot: Slot): Held => {
    const held = unset(slot, first.version);
    return slot.guessed || held.value === undefined
      ? held
      : { ...held, former: { value: held.value, shown: showHeld(held) } };
  };

  const start = new Map(
    [...first.slots].map(([key, slot]) => [key, enter(slot, first.version, []) ?? byDefault(slot)]),
  );
  const faults: Fault[] = [];
  let end = start;
  for (const stage of later) {
    const { state, lost } = advance(end, stage);
    for (const [key, held] of state) state.set(key, enter(held.slot, stage.version, held.origins) ?? held);
    faults.push(...lost);
    end = state;
  }
  faults.push(...new Set([...end.values()].flatMap((held) => held.faults)));
  return { start, end, faults, origins, unplaced: [...waiting.values()] };
}
