import { platform } from '../hass/kinds/index.js';
import type { Wishes } from '../plan/desired.js';
import { OFFLINE } from '../plan/live.js';
import { makePlan, type Plan } from '../plan/plan.js';
import { reportOf } from '../plan/reporting.js';
import type { Problem } from '../text/problem.js';

/** The plan for an empty Home Assistant, on the route that takes everything. Things are not checked. */
export function planOffline(home: Wishes): Plan {
  return makePlan({ home, live: OFFLINE, archived: [], route: 'files', platform });
}

export function offlineErrors(home: Wishes): Problem[] {
  return reportOf(planOffline(home)).instances.flatMap(({ errors }) => errors);
}
