import { installHass } from '../../src/sandbox/install.js';

/** Installs Home Assistant before the first test, where progress shows and no test's timeout runs. */
export async function setup(): Promise<void> {
  await installHass({ onProgress: (step) => console.error(`${step}…`) });
}
