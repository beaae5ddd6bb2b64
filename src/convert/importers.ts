import type { Importer } from './importer.js';

/** By the name that follows `import`. Only the one that is used gets loaded. */
export const IMPORTERS: Record<string, [summary: string, load: () => Promise<Importer>]> = {
  blueprint: [
    'an automation, script or template blueprint',
    async () => (await import('./blueprint/import.js')).importBlueprint,
  ],
  'google-home': [
    'a script from Google Home’s script editor',
    async () => (await import('./google-home/import.js')).importGoogleHome,
  ],
  esphome: ["an ESPHome device's automations", async () => (await import('./esphome/import.js')).importEsphome],
};
