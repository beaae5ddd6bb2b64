import type { Recipe } from './recipe.js';

/** The recipes at hand: id → its versions, ascending and never empty. */
export type Library = ReadonlyMap<string, Recipe[]>;
