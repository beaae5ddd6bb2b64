// The benchmark is TypeScript and uses the sandbox, so it is bundled before it runs.
import { build } from 'esbuild';

const outfile = 'node_modules/.cache/bench.mjs';
await build({
  entryPoints: ['test/bench/main.ts'],
  outfile,
  bundle: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
});
await import(`../${outfile}`);
