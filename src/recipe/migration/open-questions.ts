import type { Problem } from '../../text/problem.js';
import { flow } from '../flow.js';
import type { Recipe } from '../recipe.js';
import { keyOf } from './slot.js';
import { isOpen, type Question } from './step.js';

function howToAnswer({ old, new: lacking, when }: Question): string {
  const about = lacking ?? old;
  const line = about ? `"${about.section}: {${flow(about.name)}: …}"` : 'a line';
  if (when !== undefined) return `For all instances: change ${line} in the step, and delete the question.`;
  if (!old) return `For all instances: add ${line} to the step. For one: \`ha-recipes plan\` says what to write.`;
  return [
    `For all instances: use old.${keyOf(old)} in the step's things or parameters, or add "drop: [${keyOf(old)}]".`,
    'Until then it blocks the instances that set it; `ha-recipes plan` says what each can write instead.',
  ].join('\n');
}

/** What the recipe's steps have yet to decide, with how to answer. */
export function openQuestions({ id, migrations }: Recipe): Problem[] {
  return migrations.flatMap((step) =>
    step.questions.flatMap((question, index) => {
      if (!isOpen(step, question)) return [];
      return {
        at: step.locate(['questions', index]),
        subject: id,
        message: question.ask,
        hint: howToAnswer(question),
      };
    }),
  );
}
