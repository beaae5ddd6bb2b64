import type { TriggerBlock } from '../block.js';
import { BUTTON_KEYS, clickLength, LENGTH_KEYS } from './button.js';
import { patternFirings } from './pattern.js';

export const doubleClick: TriggerBlock = {
  keys: [...BUTTON_KEYS, ...LENGTH_KEYS],
  compile(options, workshop) {
    const length = clickLength(options);
    const phases = [true, false].map((isPressed) => ({ isPressed, ...length }));
    return patternFirings(phases, 0, options, workshop);
  },
};
