import type { TriggerBlock } from '../block.js';
import { BUTTON_KEYS, buttonsOf } from './button.js';

export const hold: TriggerBlock = {
  keys: [...BUTTON_KEYS, 'for'],
  compile(options) {
    const { entities, pressed, released } = buttonsOf(options);
    const length = options.liveDuration('for') ?? 1;
    return [{ triggers: [{ trigger: 'state', entity_id: entities, from: released, to: pressed, for: length }] }];
  },
};
