import { join } from 'node:path';
import { DEFAULT_SETTINGS } from '../home/settings.js';
import type { Wishes } from '../plan/desired.js';
import type { Route } from '../plan/live.js';
import { reportOf } from '../plan/reporting.js';
import { HOUR } from '../recipe/scenario/moment.js';
import { planOffline } from '../reconcile/offline.js';
import { reconcile } from '../reconcile/reconcile.js';
import type { Installation } from '../sandbox/sandbox.js';
import { collecting, type Problem, ProblemError } from '../text/problem.js';
import { Cast } from './cast.js';
import { Director } from './director.js';
import { Play, type Result } from './play.js';
import { type Act, planRounds } from './rounds.js';
import type { Scenario } from './scenario.js';
import { Stage } from './stage.js';

export interface RunOptions {
  installation: Installation;
  route: Route;
  onProgress(done: number): void;
}

function wishesOf(casts: Cast[]): Wishes {
  return {
    settings: DEFAULT_SETTINGS,
    instances: casts.map((cast) => cast.instance()),
    library: new Map(casts.map(({ scenario: { recipe } }) => [recipe.id, [recipe]])),
  };
}

/** What is wrong with a scenario's things and parameters, as far as that shows without Home Assistant. */
export function checkValues(scenario: Scenario): Problem[] {
  const cast = new Cast(scenario, 0);
  const problems: Problem[] = [];
  const report = collecting(problems, () => reportOf(planOffline(wishesOf([cast]))));
  problems.push(...(report?.instances ?? []).flatMap(({ errors, blocked }) => [...errors, ...blocked]));
  return problems.map((problem) => cast.outwardProblem(problem));
}

async function createInstances(stage: Stage, plays: Play[], route: Route): Promise<void> {
  const { configDir } = stage;
  const wishes = wishesOf(plays.map(({ cast }) => cast));
  const { done } = await stage.connected((hass) =>
    reconcile({ hass, configDir, route, dataDir: join(configDir, 'ha-recipes') }, wishes, { keepGoing: true, wait: 0 }),
  );
  if (done.errors.length > 0) throw new ProblemError(done.errors);
  for (const { id, objects, errors, blocked } of done.instances) {
    const play = plays.find(({ cast }) => cast.mark === id);
    play?.report([...errors, ...blocked]);
    for (const { role, kind, id: entity } of objects) if (kind !== 'blueprint') play?.cast.roles.set(role, entity);
  }
}

async function playRound(acts: Act[], { installation, route }: RunOptions, onEnd: () => void): Promise<void> {
  const plays = acts.map(({ play }) => play);
  const states = plays.flatMap(({ cast }) => Object.entries(cast.inwardStates(cast.scenario.states)));
  const actions = new Set(plays.flatMap(({ cast }) => cast.scenario.actions));
  const first = Math.min(...acts.map(({ timetable }) => timetable.start));
  const stage = new Stage(installation, first - HOUR, Object.fromEntries(states), [...actions]);
  await stage.start();
  try {
    await createInstances(stage, plays, route);
    await new Director(stage, acts).run(onEnd);
  } finally {
    await stage.stop();
  }
}

/** Plays the scenarios in a sandbox. The results are in their order. */
export async function runScenarios(scenarios: Scenario[], options: RunOptions): Promise<Result[]> {
  const plays = scenarios.map((scenario, index) => new Play(new Cast(scenario, index + 1)));
  let done = 0;
  for (const round of planRounds(plays)) await playRound(round, options, () => options.onProgress(++done));
  return plays.map((play) => play.result());
}
