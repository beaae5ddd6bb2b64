import { setArchive } from '../hass/archive.js';
import { selfOfEntry } from '../hass/kinds/index.js';
import { RegistryMirror } from '../hass/registry.js';
import { isSurvivable } from '../hass/server.js';
import { carryOut } from '../hass/write/carry-out.js';
import { type Move, type Placed, touchesFile, undoing, type Workbench } from '../hass/write/move.js';
import type { Cause } from '../plan/change.js';
import type { InstancePlan } from '../plan/instance-plan.js';
import { sameJson } from '../text/json.js';
import type { Problem } from '../text/problem.js';
import { deleteBlueprint, restoreBlueprint, writeBlueprint } from './apply-blueprints.js';
import { Backups } from './backup.js';
import { type Prepared, prepare } from './moves.js';
import type { Progress } from './progress.js';
import { DEFAULT_WAIT_SECONDS, RunWaiter } from './runs.js';
import type { Site } from './site.js';
import type { Survey } from './survey.js';

export interface ApplyOptions {
  /** How long to wait, in seconds, for runs that a write would cut short. Default: 30. */
  wait?: number | undefined;
  /** Repair drift without waiting for runs. Default: false. */
  repairAtOnce?: boolean | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Once it is aborted, the current object is finished and no other begun. */
  signal?: AbortSignal | undefined;
}

export interface Applied {
  /** By instance. Each has been put back as it was, or the problem says otherwise. */
  failures: Map<string, Problem[]>;
  /** The paths of the backups that were made. */
  backups: string[];
  /** The objects that were written, as they stand now. */
  written: Placed[];
}

interface Job extends Applied {
  bench: Workbench;
  store: Backups;
  options: ApplyOptions;
  onMoved(move: Move): void;
  /** Whether the package file holds a change that has succeeded. */
  fileChanged: boolean;
}

/** Carries a plan out. It decides nothing. */
export async function apply(site: Site, { plan, situation, file }: Survey, options: ApplyOptions): Promise<Applied> {
  const { hass } = site;
  const { owner } = situation.home.settings;
  const previous = situation.live.archive;
  // First, so that whatever a crash leaves behind is known to be ours.
  if (!sameJson(previous, plan.archive.next)) await setArchive(hass, owner, { previous, ...plan.archive });
  const changing = plan.instances.filter(({ changes }) => changes.length > 0);
  if (changing.length + plan.blueprints.length === 0) return { failures: new Map(), backups: [], written: [] };

  const total = changing.flatMap(({ changes }) => changes).filter(({ action }) => action !== 'tag').length;
  let done = 0;
  const job: Job = {
    bench: { hass, file, registry: new RegistryMirror(hass, selfOfEntry) },
    store: new Backups(site.dataDir, owner),
    options,
    onMoved: () => options.onProgress?.({ step: 'writing', done: ++done, total }),
    failures: new Map(),
    backups: [],
    written: [],
    fileChanged: false,
  };
  const waiter = new RunWaiter(
    hass,
    options.wait ?? DEFAULT_WAIT_SECONDS,
    (it) => options.onProgress?.(it),
    options.signal,
  );
  const waitsFor = ({ cause }: { cause: Cause }): boolean => cause === 'home' || !options.repairAtOnce;
  const writes = plan.blueprints.filter((change) => change.action !== 'delete');
  try {
    if (file?.broken && file.text && total > 0)
      job.backups.push(job.store.saveText('_package', 'ha_recipes', file.text));
    await waiter.inTurn(
      [writes],
      (change) => (waitsFor(change) ? (change.live?.usedBy ?? []) : []),
      async (ready) => {
        for (const change of ready) {
          const { refusal, backup } = await writeBlueprint(hass, change, job.store);
          if (backup) job.backups.push(backup);
          if (refusal)
            for (const id of change.instances)
              job.failures.set(id, [{ subject: `${id}.${change.role}`, message: refusal }]);
        }
      },
    );
    const cuts = ({ changes }: InstancePlan): string[] =>
      changes.flatMap((change) =>
        (change.action === 'update' || change.action === 'delete') && waitsFor(change) ? change.live.address : [],
      );
    await waiter.inTurn(
      batchesOf(
        changing.filter(({ id }) => !job.failures.has(id)),
        file !== undefined,
      ),
      cuts,
      (ready) => applyBatch(job, ready),
    );
    for (const change of writes)
      if (change.instances.every((id) => job.failures.has(id))) await restoreBlueprint(hass, change);
    for (const change of plan.blueprints)
      if (change.action === 'delete' && !options.signal?.aborted) await deleteBlueprint(hass, change);
  } finally {
    await job.bench.registry.rest();
  }
  return { failures: job.failures, backups: job.backups, written: job.written };
}

/** Instances that share the package file, or only get new tags, go together. Through the API each goes by itself. */
function batchesOf(instances: InstancePlan[], hasFile: boolean): InstancePlan[][] {
  const goesTogether = ({ changes }: InstancePlan): boolean =>
    hasFile || changes.every(({ action }) => action === 'tag');
  return [instances.filter(goesTogether), ...instances.filter((it) => !goesTogether(it)).map((it) => [it])];
}

async function applyBatch(job: Job, instances: InstancePlan[]): Promise<void> {
  const { bench, options } = job;
  const groups = new Map<string, Prepared[]>();
  await Promise.all(
    instances.map(async ({ id, changes }) => {
      try {
        groups.set(id, await Promise.all(changes.map((change) => prepare(bench.hass, id, change, job.store))));
      } catch (error) {
        if (!isSurvivable(error)) throw error;
        job.failures.set(
          id,
          error.problems.map((problem) => ({ subject: id, ...problem })),
        );
      }
    }),
  );
  const movesOf = (id: string): Move[] => (groups.get(id) ?? []).map(({ move }) => move);
  const failures = await carryOut(
    bench,
    instances.map(({ id }) => movesOf(id)),
    { onMoved: job.onMoved, signal: options.signal },
  );
  job.backups.push(...[...groups.values()].flat().flatMap(({ backup }) => backup ?? []));
  const failed = [...groups.keys()].filter((id) => movesOf(id).some((move) => failures.has(move)));
  for (const id of groups.keys())
    if (!failed.includes(id)) job.written.push(...movesOf(id).flatMap(({ now }) => now ?? []));
  job.fileChanged ||= [...groups.keys()].some((id) => !failed.includes(id) && movesOf(id).some(touchesFile));
  if (failed.length === 0) return;

  // A removal comes last, when all else of its instance stands, and undoing the rest would not bring its value back.
  const undo = new Map(
    failed.map((id) => [
      id,
      movesOf(id).some((move) => !move.to && failures.has(move) && !touchesFile(move)) ? [] : undoing(movesOf(id)),
    ]),
  );
  const stuck = await carryOut(
    bench,
    [...undo.values()].flat().map((move) => [move]),
    {},
    job.fileChanged ? undefined : () => bench.file?.restore(),
  );
  for (const id of failed) {
    const reasons = (groups.get(id) ?? []).flatMap(({ move, role }) =>
      failures.has(move) ? [{ role, message: failures.get(move) ?? '' }] : [],
    );
    const left = undo
      .get(id)
      ?.map((move) => stuck.get(move))
      .find((reason) => reason && !reasons.some(({ message }) => message === reason));
    const hint = left
      ? `It could not be put back whole: ${left}`
      : undo.get(id)?.length === 0
        ? undefined
        : 'The instance has been put back as it was.';
    const at = instances.find((it) => it.id === id)?.instance?.locate([], 'key');
    const distinct = reasons.filter(({ message }, i) => reasons.findIndex((other) => other.message === message) === i);
    job.failures.set(
      id,
      distinct.map(({ role, message }) => ({ at, subject: `${id}.${role}`, message, hint })),
    );
  }
}
