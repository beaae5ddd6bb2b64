import type { Library } from '../recipe/library.js';
import type { Recipe } from '../recipe/recipe.js';
import { didYouMean, ProblemError } from '../text/problem.js';

export function newestRecipe(library: Library, id: string): Recipe {
  const recipe = library.get(id)?.at(-1);
  if (recipe) return recipe;
  throw new ProblemError({
    message: `There is no recipe ${id}.`,
    hint: didYouMean(id, library.keys()) ?? '`ha-recipes list` shows the recipes.',
  });
}
