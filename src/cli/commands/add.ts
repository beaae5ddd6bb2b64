import type { Command } from 'commander';
import { getInventory } from '../../hass/catalogue.js';
import { addInstance, applyEdit } from '../../home/edit.js';
import { loadLibrary } from '../../home/library.js';
import { checkNewInstance } from '../../reconcile/new-instance.js';
import { ProblemError } from '../../text/problem.js';
import { readAssignments } from '../assignments.js';
import type { Cli } from '../cli.js';
import { examples } from '../options.js';
import { newestRecipe } from '../recipe-choice.js';

interface Options {
  name?: string;
  thing?: string[];
  param?: string[];
}

const collect = (value: string, values: string[] = []): string[] => [...values, value];

export function define(command: Command, cli: Cli): void {
  command
    .description(
      'Add an instance of a recipe to the home. On a terminal, and without --thing or --param, it asks for the values.',
    )
    .argument('<recipe>', 'see `ha-recipes list`')
    .argument('<id>', 'names the instance, and starts its entity ids')
    .option('--name <name>', 'the name that people see (default: the id, in words)')
    .option('-t, --thing <name=id,...>', 'give a thing; may be repeated', collect)
    .option('-p, --param <name=value>', 'give a parameter; may be repeated', collect)
    .addHelpText(
      'after',
      examples(
        'add motion-lights hall',
        'add motion-lights hall -t sensors=binary_sensor.hall_motion -t lights=light.hall,light.stairs -p hold=5min',
      ),
    )
    .action(async (recipeId: string, id: string, { name, thing = [], param = [] }: Options) => {
      const home = await cli.home();
      const { library } = loadLibrary(home.dir);
      const recipe = newestRecipe(library, recipeId);
      const head = { recipe: recipe.id, version: recipe.version, ...(name ? { name } : {}) };
      // Before any question, so that a bad id does not waste the answers.
      addInstance(home, id, head);
      const site = await cli.siteIfAny('The things are not checked now; `ha-recipes plan` does that.');

      let answers = readAssignments(recipe, thing, param);
      if (cli.terminal.interactive && !cli.json && thing.length + param.length === 0) {
        const { ask } = await import('../questions.js');
        answers = await ask(recipe, answers, site && (await getInventory(site.hass)).catalogue);
      }
      const declaration = {
        ...head,
        ...Object.fromEntries(Object.entries(answers).filter(([, values]) => Object.keys(values).length > 0)),
      };
      const problems = await checkNewInstance(site, { ...home, library }, id, declaration);
      if (problems.length > 0) {
        const hint = `Give values with --thing NAME=ID and --param NAME=VALUE. \`ha-recipes list ${recipe.id}\` shows what it takes.`;
        throw new ProblemError([...problems, { message: 'Nothing was added.', hint }]);
      }
      const edit = addInstance(home, id, declaration);
      applyEdit(home, edit);
      cli.result(
        { id, file: edit.file, declaration },
        () =>
          `${cli.terminal.colors.green('+')} ${edit.file}\nNext: \`ha-recipes plan\`, then \`ha-recipes reconcile\`.`,
      );
    });
}
