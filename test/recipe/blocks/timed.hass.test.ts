import { fileURLToPath } from 'node:url';
import { testScenarios } from '../../support/scenarios.js';

testScenarios(fileURLToPath(new URL('timed', import.meta.url)));
