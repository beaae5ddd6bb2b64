import type { Wishes } from '../plan/desired.js';
import { placeOf } from '../plan/plain-blueprints.js';
import type { InstanceReport } from '../plan/report.js';
import { converge, type Outcome } from './reconcile.js';
import type { Site } from './site.js';
import { survey } from './survey.js';

/** Whether it is the instance `id`, or one that this stands for in an area. */
export function belongsTo(id: string): (instance: Pick<InstanceReport, 'id' | 'parent'>) => boolean {
  return (instance) => instance.id === id || instance.parent === id;
}

/**
 * Makes one instance what the home says, whatever the policies: its drift is repaired, and if it has left the home,
 * its objects are deleted. All others stay as they are. The caller holds the lock.
 */
export async function convergeSingle(site: Site, home: Wishes, id: string): Promise<Outcome> {
  const wishes: Wishes = { ...home, instances: home.instances.map((it) => ({ ...it, drift: 'repair' })) };
  const options = { prune: true, allowEmpty: true, keepGoing: true, wait: 0 };
  const { plan, report } = await survey(site, wishes, options);
  const others = report.instances.filter((it) => !belongsTo(id)(it)).map((it) => it.id);
  return converge(site, wishes, { ...options, held: new Set([...others, ...plan.blueprints.map(placeOf)]) });
}
