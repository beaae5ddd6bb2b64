import { readTiming } from '../../parameters/schedule.js';
import { type Native, nativeTiming } from '../../parameters/timing.js';
import type { Firing, TriggerBlock } from '../block.js';

export function firingOf({ triggers, conditions }: Native): Firing {
  return { triggers, conditions, busy: triggers.some(({ minutes, seconds }) => minutes === '*' || seconds === '*') };
}

export const schedule: TriggerBlock = {
  keys: ['at'],
  compile: (options) => options.list('at', readTiming).map((timing) => firingOf(nativeTiming(timing))),
};
