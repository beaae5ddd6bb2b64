import type { Status } from '../plan/status.js';
import { describeChange, describeSummary, describeVersion, SIGNS } from '../plan/wording.js';
import { formatProblem } from '../text/problem.js';
import type { Pass } from './enforcer.js';
import type { Log } from './log.js';

/** Writes passes to the log: each change, and each problem once for as long as it lasts. */
export class Journal {
  readonly #log: Log;
  #standing = new Set<string>();
  #state: string | undefined;

  constructor(log: Log) {
    this.#log = log;
  }

  pass({ done, backups }: Pass, ms: number): void {
    for (const instance of done.instances) {
      const { id, recipe, version, upgrade, changes } = instance;
      if (upgrade)
        this.#log.info(
          { instance: id, recipe, upgrade },
          [id, describeVersion(instance), ...upgrade.values].join('  '),
        );
      for (const change of changes) {
        const message = [id, `${SIGNS[change.action]} ${change.id}`, describeChange(change).join('; ')]
          .join('  ')
          .trimEnd();
        this.#log.info({ instance: id, recipe, version, ...change }, message);
      }
    }
    for (const backup of backups) this.#log.info({ backup }, `Backed up to ${backup}`);
    const { create, update, delete: gone } = done.summary;
    this.#log[create + update + gone > 0 ? 'info' : 'debug'](
      { ...done.summary, ms },
      describeSummary(done.summary, 'done'),
    );
  }

  status({ state, counts, attention }: Status, warnings: Status['attention']): void {
    const standing = new Set<string>();
    for (const problem of [...attention, ...warnings]) {
      const text = formatProblem(problem);
      const level = state === 'error' && attention.includes(problem) ? 'error' : 'warn';
      if (!this.#standing.has(text) && !standing.has(text)) this.#log[level]({ problem }, text);
      standing.add(text);
    }
    this.#standing = standing;
    if (state !== this.#state) this.#log.info({ state, counts }, `Status: ${state}`);
    this.#state = state;
  }
}
