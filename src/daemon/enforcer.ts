import { withLock } from '../hass/lock.js';
import type { Home } from '../home/load.js';
import { SETTINGS_FILE } from '../home/settings.js';
import type { Wishes } from '../plan/desired.js';
import type { Report } from '../plan/report.js';
import { converge, type Outcome, type ReconcileOptions } from '../reconcile/reconcile.js';
import { recoverHome, wishesOf } from '../reconcile/recover.js';
import type { Site } from '../reconcile/site.js';
import type { Problem } from '../text/problem.js';
import { Fights } from './fights.js';
import type { HomeSource } from './source.js';

/** A file that is being saved can look like one without its instances, so a home is not pruned to while it is new. */
const PRUNE_AFTER_MS = 3000;

export interface Pass extends Outcome {
  owner: string;
  /** The home as it was found, and whether it is what is enforced. */
  home: Home;
  accepted: boolean;
  /** When another pass is due even if nothing happens. */
  again: number;
}

/** Runs passes: of the home if it is good, or else of the last one that was. */
export class Enforcer {
  readonly fights = new Fights();
  readonly #source: HomeSource;
  #seen: { home: Home; since: number } | undefined;
  #good: Home | undefined;

  constructor(source: HomeSource) {
    this.#source = source;
  }

  /** The owner that is enforced; undefined while broken settings leave that open. */
  owner(): string | undefined {
    const home = this.#source.current();
    if (home.problems.length === 0) return home.settings.owner;
    return (
      this.#good?.settings.owner ??
      (home.problems.some(({ at }) => at?.file === SETTINGS_FILE) ? undefined : home.settings.owner)
    );
  }

  pass(site: Site, owner: string, options: ReconcileOptions): Promise<Pass> {
    return withLock(site.hass, owner, () => this.#pass(site, owner, options), { signal: options.signal });
  }

  async #pass(site: Site, owner: string, given: ReconcileOptions): Promise<Pass> {
    const home = this.#source.current();
    if (this.#seen?.home !== home) {
      this.#seen = { home, since: Date.now() };
      this.fights.forget();
    }
    const pruneAt = this.#seen.since + PRUNE_AFTER_MS;
    const tooNew = Date.now() < pruneAt;
    const options = {
      ...given,
      repairAtOnce: true,
      held: this.fights.held(Date.now()),
      ...(tooNew ? { prune: false } : {}),
    };

    let errors = home.problems;
    let outcome: Outcome | undefined;
    if (errors.length === 0 && home.settings.owner === owner) {
      outcome = await converge(site, home, { ...options, keepGoing: home === this.#good });
      if (outcome.refused) errors = errorsIn(outcome.after);
      else this.#good = home;
    }
    const accepted = outcome !== undefined && !outcome.refused;
    if (!outcome || !accepted) {
      outcome = await converge(site, await this.#lastGood(site, owner), { ...options, prune: false, keepGoing: true });
    }
    const now = Date.now();
    this.fights.record(outcome.done, outcome.after, now);
    const { after } = outcome;
    const unfinished = after.instances.some(({ changes }) => changes.length > 0);
    const pruneDue =
      tooNew && (given.prune ?? home.settings.prune) && after.instances.some(({ health }) => health === 'orphaned');
    const again = Math.min(
      this.fights.nextRelease(now),
      unfinished ? now + 250 : Infinity,
      pruneDue ? pruneAt : Infinity,
    );
    const withProblems = {
      ...after,
      errors: [...errors, ...after.errors, ...this.fights.problems(after)],
      warnings: [...home.warnings, ...after.warnings],
    };
    return { ...outcome, after: withProblems, owner, home, accepted, again };
  }

  /** After a restart that is what Home Assistant remembers. */
  async #lastGood({ hass }: Site, owner: string): Promise<Wishes> {
    if (this.#good?.settings.owner === owner) return this.#good;
    return wishesOf(await recoverHome(hass, owner), this.#source.secrets());
  }
}

function errorsIn({ errors, instances }: Report): Problem[] {
  return [...errors, ...instances.flatMap((instance) => instance.errors)];
}
