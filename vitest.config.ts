import { defineConfig } from 'vitest/config';

const NEEDS_HASS = 'test/**/*.hass.test.ts';

export default defineConfig({
  test: {
    // Each worker of the hass project runs a Home Assistant of its own, and often waits for it.
    maxWorkers: 3,
    globalSetup: 'test/support/build.ts',
    projects: [
      {
        test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: [NEEDS_HASS], testTimeout: 60_000 },
      },
      {
        test: {
          name: 'hass',
          include: [NEEDS_HASS],
          // Vitest runs this only if a file of this project is among those chosen.
          globalSetup: 'test/support/global-setup.ts',
          testTimeout: 300_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
