import type { DefinitionOf } from './definition.js';

/** Its state is the number of people at home. */
export const HOME_ZONE = 'zone.home';

export const MESSAGE = { key: 'message', type: 'text' } as const;

export const HOME_KIND: DefinitionOf<'home'> = {
  domains: [],
  fields: { occupied: { type: 'count' }, time: { type: 'clock' }, weekday: { type: 'weekday' } },
  events: { schedule: 'schedule' },
  commands: {
    broadcast: { action: 'assist_satellite.announce', target: { entity_id: 'all' }, argument: MESSAGE },
    notify: { action: 'persistent_notification.create', target: null, argument: MESSAGE },
  },
};
