import { startAddon } from './start.js';

process.exitCode = await startAddon(process.argv.slice(2), process.env);
