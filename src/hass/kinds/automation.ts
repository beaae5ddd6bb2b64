import type { JsonMap } from '../../text/json.js';
import { type Adapter, ownKeyObstacle, split } from './adapter.js';
import { editorApi, listById, opaqueKey, readLoaded } from './editor.js';
import { withModernSteps, withPluralSections } from './steps.js';

export const automation: Adapter = {
  ...editorApi('automation'),
  platform: 'automation',
  file: listById('automation'),
  showsLoaded: true,
  keyFor: opaqueKey,
  obstacle: (config) => ownKeyObstacle(config, 'id'),
  read: (hass, entries) => readLoaded(hass, 'automation', entries),
  formOf(config) {
    const defaults: JsonMap = 'use_blueprint' in config ? {} : { conditions: [], mode: 'single' };
    return split({ ...defaults, ...withModernSteps(withPluralSections(config)) });
  },
};
