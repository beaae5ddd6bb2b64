import { type Json, mapValues, own } from '../../../text/json.js';
import { didYouMean } from '../../../text/problem.js';
import type { Device } from '../devices.js';
import type { Field } from '../field.js';
import { entity } from '../needs.js';
import { wordAmong } from '../primitives.js';
import type { Script, Type, Types } from '../script.js';
import { COMPARISONS, is, isNot, type Quantity, words } from './quantity.js';
import type { Test } from './test.js';
import { TRAITS } from './traits.js';

/** Turns the test of a state into a trigger or a condition. */
export type Writer = (test: Test, devices: Device[]) => Json;

const AWAY = ['0', 'off', 'not_home'];
export const PRESENCE = words(entity('zone', 'binary_sensor', 'input_boolean', 'group'), {
  HOME: isNot(...AWAY),
  AWAY: is(...AWAY),
});

function quantityOf(struct: Field, quantities: Record<string, Quantity>): Quantity {
  const field = struct.need('state');
  const paths = Object.keys(quantities);
  const quantity = own(quantities, wordAmong(field.text, paths) ?? '');
  if (quantity) return quantity;
  const slip = didYouMean(field.text, paths);
  // The paths of two different sensors are as near to each other as a slip is.
  if (slip && !field.text.includes('.')) throw field.mistake(`This trait has no state ${field.text}.`, slip);
  throw field.lacks(`The state ${field.text} has no counterpart.`, slip ?? `These have: ${paths.join(', ')}.`);
}

/** The types that are both starters and conditions. `use` has the comparison written, and makes the result of it. */
export function stateTypes<Result>(
  more: string[],
  use: (compare: (write: Writer) => Json, struct: Field, script: Script) => Result,
): Types<Result> {
  const typeOf = (
    keys: string[],
    quantities: Record<string, Quantity>,
    devicesOf: (quantity: Quantity, struct: Field, script: Script) => Device[],
  ): Type<Result> => ({
    fields: [...keys, 'state', ...COMPARISONS, ...more],
    becomes: 'a test of the state',
    convert(struct, script) {
      const quantity = quantityOf(struct, quantities);
      const devices = devicesOf(quantity, struct, script);
      return use((write) => quantity.compare(struct, script, (test) => write(test, devices)), struct, script);
    },
  });
  const traits = mapValues(TRAITS, (quantities) =>
    typeof quantities === 'string'
      ? quantities
      : typeOf(['device'], quantities, ({ need }, struct, { devices }) => devices.all(struct.need('device'), need)),
  );
  return {
    'home.state.HomePresence': typeOf([], { homePresenceMode: PRESENCE }, ({ need }, _, { devices }) => [
      devices.implied('presence', need, { name: 'Whether anybody is home', default: 'zone.home' }),
    ]),
    ...Object.fromEntries(Object.entries(traits).map(([trait, type]) => [`device.state.${trait}`, type])),
  };
}
