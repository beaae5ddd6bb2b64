import type { States } from '../recipe/scenario/format.js';
import { markIn } from './cast.js';
import type { Play } from './play.js';
import type { Act } from './rounds.js';
import type { Answer, News, Order, Stage } from './stage.js';
import { getTraces } from './trace.js';

/** Plays scenarios side by side on one stage. An instance's automations are on only while its scenario plays. */
export class Director {
  readonly #stage: Stage;
  readonly #acts: Act[];
  /** By mark. */
  readonly #playing = new Map<string, Play>();
  /** The mark of the scenario that each context belongs to. */
  readonly #contexts = new Map<string, string>();
  #steps = 0;

  constructor(stage: Stage, acts: Act[]) {
    this.#stage = stage;
    this.#acts = acts;
  }

  async run(onEnd: () => void): Promise<void> {
    await this.#order({ calls: [{ action: 'automation.turn_off', data: { entity_id: 'all' } }] });
    const waiting = new Set(this.#acts);
    const due = ({ play, timetable }: Act): number => timetable.moments[play.step] ?? timetable.end;
    while (waiting.size > 0) {
      const moment = Math.min(...[...waiting].map(due));
      await this.#advance(moment);
      const now = [...waiting].filter((act) => due(act) === moment && act.play.failures.length === 0);
      for (const { play } of now) if (play.step === 0) await this.#begin(play);
      // A restart is for all, so it comes once nobody has anything else to do at this moment.
      const others = now.filter(({ play }) => !play.cast.scenario.steps[play.step]?.restart);
      if (others.length > 0) await this.#step(others, moment);
      else if (now.length > 0) await this.#restart(now, moment);
      for (const act of waiting) {
        if (act.play.failures.length === 0 && act.play.step < act.timetable.moments.length) continue;
        await this.#end(act.play);
        waiting.delete(act);
        onEnd();
      }
    }
  }

  async #step(acts: Act[], moment: number): Promise<void> {
    for (const { play } of acts) {
      const step = play.cast.scenario.steps[play.step];
      if (!step || play.failures.length > 0) continue;
      const order = play.orderFor(step, moment);
      const context = `step${++this.#steps}`;
      this.#contexts.set(context, play.cast.mark);
      const answer = order && (await this.#order({ ...order, context }));
      if (answer?.refusal) play.fail(`Home Assistant refused this step: ${answer.refusal}`);
      play.check(step, answer?.states ?? {});
    }
    for (const { play } of acts) play.step++;
  }

  async #restart(acts: Act[], moment: number): Promise<void> {
    const changes: States = {};
    let back = moment;
    for (const { play, timetable } of acts) {
      const step = play.cast.scenario.steps[play.step] ?? {};
      play.orderFor(step, moment);
      Object.assign(changes, play.cast.inwardStates(step.restart?.set ?? {}));
      back = timetable.outages.find(({ from }) => from === moment)?.to ?? back;
    }
    await this.#stage.restart(back, changes);
    for (const { play } of acts) play.step++;
  }

  async #begin(play: Play): Promise<void> {
    if (this.#playing.has(play.cast.mark)) return;
    await this.#order({ calls: [{ action: 'automation.turn_on', data: { entity_id: play.entities('automation') } }] });
    this.#playing.set(play.cast.mark, play);
  }

  /** Traces are fetched first, while they still show where each run stands. */
  async #end(play: Play): Promise<void> {
    if (!this.#playing.delete(play.cast.mark)) return;
    const domains = ['automation', 'script'] as const;
    if (play.failures.length > 0) {
      const entities = domains.flatMap((domain) => play.entities(domain));
      const traces = await this.#stage.connected((hass) => Promise.all(entities.map((id) => getTraces(hass, id))));
      play.traces = traces.flat();
    }
    const calls = domains.map((domain) => ({
      action: `${domain}.turn_off`,
      data: { entity_id: play.entities(domain) },
    }));
    await this.#order({ calls: calls.filter(({ data }) => data.entity_id.length > 0) });
  }

  async #advance(moment: number): Promise<void> {
    const jump = this.#playing.size === 0 ? { jump: moment } : {};
    while (!(await this.#order({ ...jump, until: moment })).reached) {
      for (const play of this.#playing.values()) if (play.failures.length > 0) await this.#end(play);
    }
  }

  async #order(order: Order): Promise<Answer> {
    const answer = await this.#stage.order(order);
    // The first call in a step's context is the step itself.
    const own = order.calls && answer.news.find(({ kind, context }) => kind === 'call' && context === order.context);
    for (const news of answer.news) if (news !== own) this.#playing.get(this.#markOf(news) ?? '')?.hear(news);
    return answer;
  }

  #markOf({ kind, context, data }: News): string | undefined {
    const mark = this.#contexts.get(context) ?? markIn(JSON.stringify(data));
    if (kind === 'run' && mark) this.#contexts.set(context, mark);
    return mark;
  }
}
