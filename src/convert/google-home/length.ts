import { readDuration } from '../../recipe/parameters/duration.js';
import type { Json } from '../../text/json.js';
import type { Field } from './field.js';
import { present, written } from './operand.js';
import { DURATION } from './primitives.js';
import type { Script } from './script.js';

/** A duration as Home Assistant's own triggers and steps take it. */
export function lengthOf(field: Field, script: Script): Json {
  const duration = script.read(field, DURATION);
  const reading = typeof duration === 'string' ? readDuration(duration) : undefined;
  if (!reading?.ok) return written(duration);
  const all = reading.value;
  const [hours, minutes] = [Math.floor(all / 3600) || undefined, Math.floor((all % 3600) / 60) || undefined];
  const seconds = Number((all % 60).toFixed(3));
  return present({ hours, minutes, seconds: seconds || (all === 0 ? 0 : undefined) });
}
