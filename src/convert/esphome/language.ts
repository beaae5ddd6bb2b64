import { CLIMATE_ACTIONS } from './actions/climate.js';
import { COVER_ACTIONS } from './actions/cover.js';
import { FAN_ACTIONS } from './actions/fan.js';
import { FLOW_ACTIONS } from './actions/flow.js';
import { HOME_ASSISTANT_ACTIONS } from './actions/home-assistant.js';
import { LIGHT_ACTIONS } from './actions/light.js';
import { PROGRAM_ACTIONS } from './actions/program.js';
import { SIMPLE_ACTIONS } from './actions/simple.js';
import { VALUE_ACTIONS } from './actions/value.js';
import { CONDITIONS } from './conditions.js';
import type { Language } from './scope.js';

export const LANGUAGE: Language = {
  actions: {
    ...FLOW_ACTIONS,
    ...PROGRAM_ACTIONS,
    ...SIMPLE_ACTIONS,
    ...LIGHT_ACTIONS,
    ...COVER_ACTIONS,
    ...FAN_ACTIONS,
    ...CLIMATE_ACTIONS,
    ...VALUE_ACTIONS,
    ...HOME_ASSISTANT_ACTIONS,
  },
  conditions: CONDITIONS,
};
