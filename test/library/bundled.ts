import { loadLibrary } from '../../src/home/library.js';
import { loadSuite } from '../../src/scenario/suite.js';
import { ROOT } from '../support/home.js';

/** The newest version of each bundled recipe. */
export const RECIPES = [...loadLibrary(ROOT).library.values()].map((versions) => versions.at(-1));

export const bundledSuite = () => loadSuite(ROOT, { ids: [], bundled: true });
