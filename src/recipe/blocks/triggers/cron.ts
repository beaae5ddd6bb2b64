import type { Json } from '../../../text/json.js';
import { readCron } from '../../parameters/cron.js';
import { accept, type Reading, refuseAs } from '../../parameters/reading.js';
import { nativeCron } from '../../parameters/timing.js';
import type { TriggerBlock } from '../block.js';
import { firingOf } from './schedule.js';

function readMatch(input: Json): Reading<boolean> {
  return input === 'both' || input === 'either' ? accept(input === 'both') : refuseAs(input, 'either or both');
}

export const cron: TriggerBlock = {
  keys: ['cron', 'match_days'],
  compile(options) {
    const bothDays = options.read('match_days', readMatch);
    const expression = options.need('cron').read('cron', (input) => readCron(String(input), bothDays));
    return expression ? [firingOf(nativeCron(expression, bothDays))] : [];
  },
};
