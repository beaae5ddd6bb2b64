import type { Json } from '../../../text/json.js';
import type { Field } from '../field.js';
import type { Need } from '../needs.js';
import { either, inJinja, lookUp, type Operand } from '../operand.js';
import { BOOL, NUMBER, oneOf, type Primitive, TEXT } from '../primitives.js';
import type { Script } from '../script.js';
import { HOME_USES_FAHRENHEIT, temperatureOf } from '../temperature.js';
import { opposite, type Test } from './test.js';

const BOUNDS = { greaterThan: '>', greaterThanOrEqualTo: '>=', lessThan: '<', lessThanOrEqualTo: '<=' };
export const COMPARISONS = ['is', 'isNot', ...Object.keys(BOUNDS)];

/** One `state:` of a trait. */
export interface Quantity {
  need: Need;
  /** What it is compared with, for the manual. */
  takes: string;
  /** Reads the comparison of a starter or a condition, and has `write` turn it into one. */
  compare(struct: Field, script: Script, write: (test: Test) => Json): Json;
}

function equality(struct: Field): { field: Field; signed(test: Test): Test } {
  const [key, field] = struct.oneOf(...COMPARISONS);
  if (key in BOUNDS) throw field.mistake(`${key} is for numbers, and this state is none.`, 'Use is or isNot.');
  return { field, signed: (test) => (key === 'is' ? test : opposite(test)) };
}

export function flag(need: Need, yes: Test, no: Test = opposite(yes)): Quantity {
  return {
    need,
    takes: 'true, false',
    compare(struct, script, write) {
      const { field } = equality(struct);
      const [ifTrue, ifFalse] = struct.get('is') ? [yes, no] : [no, yes];
      return either(script.read(field, BOOL), write(ifTrue), write(ifFalse));
    },
  };
}

export function words(need: Need, tests: Record<string, Test>): Quantity {
  return {
    need,
    takes: Object.keys(tests).join(', '),
    compare(struct, script, write) {
      const { field, signed } = equality(struct);
      return lookUp(script.read(field, oneOf(Object.keys(tests))), tests, (test) => write(signed(test)));
    },
  };
}

/** `names` is Jinja for a list of all that the present value may be called. */
export function named(
  need: Need,
  names: string,
  read = (field: Field, script: Script): Operand<string> => script.read(field, TEXT),
  takes = 'text',
): Quantity {
  return {
    need,
    takes,
    compare(struct, script, write) {
      const { field, signed } = equality(struct);
      const setup = `{% set names = (${names}) | select | map('string') | map('slugify') | list %}\n`;
      return write(signed({ setup, holds: `${inJinja(read(field, script))} | slugify in names` }));
    },
  };
}

type Limit = { amount: string; tolerance?: string | undefined };

function numericTest(struct: Field, setup: string, limitOf: (field: Field) => Limit): Test {
  const bounds = Object.entries(BOUNDS).filter(([key]) => struct.get(key));
  const known = 'is_number(value)';
  if (bounds.length === 0 || struct.get('is', 'isNot')) {
    const { field, signed } = equality(struct);
    const { amount, tolerance } = limitOf(field);
    const holds = tolerance ? `(value | float - ${amount}) | abs <= ${tolerance}` : `value | float == ${amount}`;
    return signed({ setup, known, holds });
  }
  const tests = bounds.map(([key, sign]) => `value | float ${sign} ${limitOf(struct.need(key)).amount}`);
  return { setup, known, holds: tests.join(' and ') };
}

/** `value` is Jinja. Home Assistant rounds some values on their way, which `tolerance` allows for. */
export function amount(need: Need, value: string, primitive: Primitive<number> = NUMBER, tolerance?: string): Quantity {
  return {
    need,
    takes: primitive.parameter.unit === 'K' ? 'a colour temperature' : 'a number',
    compare(struct, script, write) {
      const limitOf = (field: Field) => ({ amount: inJinja(script.read(field, primitive)), tolerance });
      return write(numericTest(struct, `{% set value = ${value} %}\n`, limitOf));
    },
  };
}

/** A sensor has a unit of its own. The attributes of other entities are in the home's. */
export function temperature(need: Need, value: string): Quantity {
  const unit = `state.attributes.get('unit_of_measurement')`;
  const fahrenheit = need.domain?.includes('sensor')
    ? `${unit} == '°F' if ${unit} else ${HOME_USES_FAHRENHEIT}`
    : HOME_USES_FAHRENHEIT;
  const setup = `{% set value = ${value} %}\n{% set fahrenheit = ${fahrenheit} %}\n`;
  return {
    need,
    takes: 'a temperature',
    compare(struct, script, write) {
      const limitOf = (field: Field) => {
        const { degrees, tolerance } = temperatureOf(field, script);
        return { amount: `(${degrees})`, tolerance: `(${tolerance})` };
      };
      return write(numericTest(struct, setup, limitOf));
    },
  };
}

export const is = (...states: string[]): Test => ({ states });
export const isNot = (...states: string[]): Test => ({ states, isNot: true });

/** Jinja for an attribute, and for what to take if the entity has no such attribute. */
export function attribute(name: string, otherwise?: string): string {
  return `state.attributes.get('${name}'${otherwise ? `, ${otherwise}` : ''})`;
}
