import { formatLocation, type Problem } from '../../text/problem.js';
import { flow } from '../flow.js';
import type { Instance } from '../instance.js';
import type { State } from './advance.js';
import type { Fault, Origin } from './held.js';
import { keyOf, type Name, SECTIONS, type Slot } from './slot.js';
import type { Stage } from './stage.js';
import { leavesAlone } from './step.js';

export interface Attempt {
  instance: Instance;
  stages: [Stage, ...Stage[]];
  end: State;
}

export function placeOf(instance: Instance, name: Name, part?: 'key'): Pick<Problem, 'at' | 'subject'> {
  return { at: instance.locate([name.section, name.name], part), subject: `${instance.id}.${keyOf(name)}` };
}

function lineToWrite({ section, name, expects, example }: Slot): string {
  return `Under ${section}, write ${expects}. For example:\n  ${flow(name)}: ${flow(example)}`;
}

/** The whole instance at the last stage, for when no single line can settle it. */
function byHand({ instance, stages, end }: Attempt): string {
  const lines = SECTIONS.flatMap((section) => {
    const held = [...end.values()].filter((one) => one.slot.section === section && (one.given || one.faults[0]));
    const entries = held.map(({ slot, given, faults }) => {
      if (faults[0]) return `    ${flow(slot.name)}: ${flow(slot.example)}  # your choice of ${slot.expects}`;
      return `    ${flow(slot.name)}: ${flow(given?.written === undefined ? { '!secret': 'a_new_secret' } : given.written)}`;
    });
    return entries.length > 0 ? [`  ${section}:`, ...entries] : [];
  });
  const version = `  version: ${stages.at(-1)?.version}`;
  return [`Replace the version, things and parameters of ${instance.id} with:`, version, ...lines].join('\n');
}

/** Whether a line under this slot's name, with the instance's `version` left as it is, would reach the slot. */
function isAnswerable({ slot, version }: Fault, stages: Stage[]): boolean {
  const way = stages.filter((stage) => stage.version <= version);
  const [entry, ...after] = way.slice(way.findIndex(({ slots }) => slots.has(slot.key)));
  const first = entry?.slots.get(slot.key);
  const isTaken = entry !== stages[0] || first?.guessed || first === slot || first?.read(slot.example).ok === true;
  return isTaken && after.every(({ slots, step }) => slots.has(slot.key) && leavesAlone(step, slot));
}

function explainLoss({ slot, version, origins }: Fault, origin: Origin, attempt: Attempt): Problem {
  const { instance, stages } = attempt;
  const before = stages[0].slots.get(keyOf(origin));
  const isRequired = before && !before.guessed && before.default === undefined && before.empty === undefined;
  const goesOn = [...attempt.end.values()].some((held) => held.origins.includes(origin));
  const as = keyOf(origin) === slot.key ? '' : `, as ${slot.name},`;
  const action =
    isRequired || goesOn || origins.length > 1 ? byHand(attempt) : `To upgrade without it, remove ${origin.name}.`;
  return {
    ...placeOf(instance, origin, 'key'),
    message: `${origin.shown}${as} would be lost: version ${version} of ${instance.recipe} has no place for it.`,
    hint: action,
  };
}

function explainQuestion(fault: Extract<Fault, { type: 'asked' }>, origin: Origin, attempt: Attempt): Problem {
  const { instance, stages, end } = attempt;
  const { version, ask, at } = fault;
  // Where the value would go on unchecked, the user must confirm it.
  const doubted = [...end].map(
    ([key, held]) => [key, held.origins.includes(origin) ? { ...held, faults: [fault] } : held] as const,
  );
  const { hint } = explainLoss(fault, origin, { instance, stages, end: new Map(doubted) });
  return {
    ...placeOf(instance, origin, 'key'),
    message: `${origin.shown} cannot go to version ${version} of ${instance.recipe} while a question is open: ${ask}`,
    hint: `${hint}\nOr answer it for all instances, at ${formatLocation(at)}.`,
  };
}

/** A fault as a problem of the instance, with what the user can write to settle it. */
export function explain(fault: Fault, attempt: Attempt): Problem {
  const { instance, stages } = attempt;
  const { slot, version, origins } = fault;
  const origin = origins.find((one) => keyOf(one) === slot.key) ?? origins[0];
  if (fault.type === 'lost') return explainLoss(fault, origin ?? { ...slot, shown: slot.name }, attempt);
  if (fault.type === 'asked') return explainQuestion(fault, origin ?? { ...slot, shown: slot.name }, attempt);
  const place = placeOf(instance, origin ?? slot);
  const recipe = `version ${version} of ${instance.recipe}`;
  const hint = isAnswerable(fault, stages) ? lineToWrite(slot) : byHand(attempt);
  switch (fault.type) {
    case 'missing':
      if (!slot.guessed) return { ...place, message: `${recipe} needs a value for it.`, hint };
      return { ...place, message: `the upgrade needs it, and its default in ${recipe} is not known.`, hint };
    case 'misfit': {
      if (version === instance.version) return { ...place, message: fault.refusal.message, hint: fault.refusal.hint };
      const as = origin && keyOf(origin) !== slot.key ? `${slot.name} in ` : '';
      return { ...place, message: `does not fit ${as}${recipe}: ${fault.refusal.message}`, hint };
    }
    case 'failed': {
      const step = fault.cause.at ? ` (${formatLocation(fault.cause.at)})` : '';
      return {
        ...place,
        message: `the step to ${recipe}${step} cannot compute ${slot.name}: ${fault.cause.message}`,
        hint,
      };
    }
  }
}
