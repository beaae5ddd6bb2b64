import { type Json, sameJson } from '../../text/json.js';
import type { Location, Problem } from '../../text/problem.js';
import { flow } from '../flow.js';
import type { Refusal } from '../parameters/reading.js';
import type { Name, Slot } from './slot.js';

/** A value that the user wrote. */
export interface Origin extends Name {
  shown: string;
}

/** What an instance file holds, or would hold, for a slot. */
export interface Given {
  /** With secrets resolved. */
  input: Json;
  /** With secrets as references. Undefined for what was computed from a secret. */
  written: Json | undefined;
  secret: boolean;
}

/** Why a slot of some version has no value, or why its value cannot go on. */
export type Fault = { slot: Slot; version: number; origins: Origin[] } & (
  | { type: 'missing' }
  | { type: 'misfit'; refusal: Refusal }
  | { type: 'failed'; cause: Problem }
  | { type: 'lost' }
  /** The step has an open question about it. */
  | { type: 'asked'; ask: string; at: Location }
);

/** The state of one slot at one stage. */
export interface Held {
  slot: Slot;
  /** Undefined if there are faults. They count only if they reach the target, or a step reads the slot. */
  value: Json | undefined;
  faults: Fault[];
  /** Absent if it follows the default. */
  given?: Given | undefined;
  origins: Origin[];
  /** The default that the instance had at first. */
  former?: { value: Json; shown: string } | undefined;
}

export function stuck(slot: Slot, faults: Fault[], origins: Origin[]): Held {
  return { slot, value: undefined, faults, origins };
}

export function unset(slot: Slot, version: number, former?: Held['former']): Held {
  const reading = slot.default === undefined ? undefined : slot.read(slot.default);
  const value = reading?.ok ? reading.value : slot.empty;
  if (value === undefined) return stuck(slot, [{ type: 'missing', slot, version, origins: [] }], []);
  return { slot, value, faults: [], origins: [], former };
}

export function hold(slot: Slot, version: number, given: Given, origins: Origin[]): Held {
  const reading = slot.read(given.input);
  if (reading.ok && slot.default === undefined && sameJson(reading.value, slot.empty) && !given.secret) {
    return unset(slot, version);
  }
  if (reading.ok || slot.guessed) {
    return { slot, value: reading.ok ? reading.value : given.input, faults: [], given, origins };
  }
  // Even "too large" would tell something about a secret.
  const hidden: Refusal = { ok: false, message: `the secret value is not ${slot.expects}.` };
  const fault: Fault = { type: 'misfit', slot, version, origins, refusal: given.secret ? hidden : reading };
  return { ...stuck(slot, [fault], origins), given };
}

export function plainly(input: Json): Given {
  return { input, written: input, secret: false };
}

/** Never a secret's value. */
export function showHeld({ slot, value, given }: Held): string {
  if (given?.secret) return given.written === undefined ? '(secret)' : flow(given.written);
  if (value === undefined || slot.guessed) return flow(given?.written ?? value ?? null);
  return slot.show(value);
}
