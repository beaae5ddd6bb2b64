import type * as z from 'zod';
import { isMap, type Json, type JsonMap, own, sameJson } from '../../text/json.js';
import { toFlag, toNumber } from '../fields.js';
import { flow } from '../flow.js';
import { anyMap } from '../shape.js';
import { readBoolean } from './boolean.js';
import { amongOptions, describeLimits, describeOptions, type Limits, type Option, withinLimits } from './limits.js';
import { readNumber } from './number.js';
import { accept, type Reading } from './reading.js';
import { readText } from './string.js';
import { definitionSchema, type ParameterType } from './type.js';

const schema = definitionSchema('selector', 'Whatever a Home Assistant selector gives.', ['entry'], {
  selector: anyMap.nullish().describe("Home Assistant's selector, such as {action: {}}. Without one: any value."),
});

type Definition = z.infer<typeof schema>;

/** What a selector asks of a value. Only the simple selectors ask anything. */
export interface Selector {
  kind: string | undefined;
  multiple: boolean;
  range: Limits;
  options?: Option<string>[] | undefined;
}

function optionsOf({ options, custom_value }: JsonMap): Option<string>[] | undefined {
  if (!Array.isArray(options) || toFlag(custom_value ?? false)) return undefined;
  return options.map((option) =>
    isMap(option) ? { value: String(option.value), label: String(option.label) } : { value: String(option) },
  );
}

export function selectorOf({ selector }: Definition): Selector {
  const [kind, body] = Object.entries(selector ?? {})[0] ?? [];
  const config = isMap(body) ? body : {};
  return {
    kind,
    multiple: toFlag(own(config, 'multiple') ?? false) === true,
    range: kind === 'number' ? { min: toNumber(config.min), max: toNumber(config.max) } : {},
    options: kind === 'select' ? optionsOf(config) : undefined,
  };
}

/** Blueprints say "not set" in these ways, and take templates, whatever their selector says. */
function passesAnySelector(input: Json): boolean {
  if (typeof input === 'string') return input === '' || /\{[{%]/.test(input);
  return typeof input === 'object' && Object.keys(input ?? {}).length === 0;
}

function readOne(input: Json, { kind, range, options }: Selector): Reading {
  if (passesAnySelector(input)) return accept(input);
  if (kind === 'number') return withinLimits(readNumber(input), range, String);
  if (kind === 'boolean') return readBoolean(input);
  const text = readText(input);
  return text.ok && options ? amongOptions(text.value, options) : text;
}

function isSimple({ kind, options }: Selector): boolean {
  return kind === 'number' || kind === 'boolean' || options !== undefined;
}

export const selectorType: ParameterType<Definition> = {
  schema,
  read(input, definition) {
    const selector = selectorOf(definition);
    // A default may be one that its own selector refuses.
    if (!isSimple(selector) || passesAnySelector(input) || sameJson(input, definition.default)) return accept(input);
    if (!selector.multiple) return readOne(input, selector);
    const readings = [input].flat().map((item) => readOne(item, selector));
    return readings.find(({ ok }) => !ok) ?? accept(readings.flatMap((reading) => (reading.ok ? [reading.value] : [])));
  },
  expects(definition) {
    const { kind, range, options } = selectorOf(definition);
    if (options) return describeOptions(options, flow);
    if (kind === 'number') return describeLimits('a number', range, String);
    return kind === undefined ? 'any value' : `a value for Home Assistant's ${kind} selector`;
  },
  example(definition) {
    const { kind, range, options } = selectorOf(definition);
    if (kind === 'number') return range.min ?? range.max ?? 1;
    return kind === 'boolean' ? true : (options?.[0]?.value ?? 'your value');
  },
  // To a blueprint, a template in any input is a template.
  isCode: () => true,
};
