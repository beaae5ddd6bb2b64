// Runs the tests. Other releases of Home Assistant than the pinned one may search the network and call out, so they
// are installed first and then run where there is only loopback.
import { spawnSync } from 'node:child_process';

function run([program, ...args], env = {}) {
  const { status, error } = spawnSync(program, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  if (error) console.error(`Cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const vitest = [process.execPath, 'node_modules/vitest/vitest.mjs', 'run'];
const tests = [...vitest, ...process.argv.slice(2)];
if (process.env.HA_RECIPES_HASS_VERSION) {
  run([...vitest, '--project', 'hass', '--testNamePattern', '^$', 'test/sandbox/sandbox']);
  const isolated = ['unshare', '--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];
  run([...isolated, ...tests], { npm_config_offline: 'true' });
} else run(tests);
