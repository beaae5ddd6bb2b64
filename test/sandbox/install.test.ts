import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { cacheDir } from '../../src/sandbox/cache.js';
import { installHass } from '../../src/sandbox/install.js';
import { run } from '../../src/sandbox/program.js';
import { scratchFolder, setEnv } from './scratch.js';

beforeEach(() => setEnv({ HA_RECIPES_CACHE: scratchFolder(), HA_RECIPES_HASS_VERSION: '', CXX: '' }));

/** Leaves only these shell scripts on the PATH: a machine on which things are missing. */
function machineWith(programs: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, script] of Object.entries(programs)) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  setEnv({ PATH: folder });
}

test.each(['latest', '../2026.1.3', '2026.12'])('%s is refused as a version', async (version) => {
  setEnv({ HA_RECIPES_HASS_VERSION: version });
  await expect(installHass()).rejects.toThrow(`"${version}" is not a release of Home Assistant.`);
  expect(readdirSync(cacheDir())).toEqual([]);
});

test('a missing compiler is named before anything is fetched', async () => {
  machineWith({});
  await expect(installHass()).rejects.toThrow(/needs a C\+\+ compiler.*\n.*(install g\+\+|gcc-c\+\+|xcode-select)/);
});

test('a Python without pip and venv is named', async () => {
  machineWith({ 'g++': '', python3: '[ "$1" = -c ] && echo "$0"' });
  await expect(installHass()).rejects.toThrow(/needs Python 3 with pip or venv.*\n.*install python/);
});

test('without Python 3.14, each way to it says why it failed', async () => {
  machineWith({ 'g++': '', uv: 'echo "no route to the download" >&2; exit 2' });
  await expect(installHass()).rejects.toThrow(
    /with uv: uv failed.*no route to the download.*from Debian: .*python3\.14 is on the PATH/s,
  );
});

test("a Python 3.14 on the PATH is used, and a compiler's complaint names the package", async () => {
  machineWith({
    'g++': '',
    'python3.14': 'echo "$0"',
    uv: '[ "$1" = venv ] || { echo "fatal error: Python.h: No such file or directory" >&2; exit 1; }',
  });
  const steps = [];
  await expect(installHass({ version: '2026.1.3', onProgress: (step) => steps.push(step) })).rejects.toThrow(
    /needs Python's header files.*\n.*install python/,
  );
  expect(steps).toEqual(['Installing Home Assistant 2026.1.3']);
});

test("a mirror's password stays out of an error", async () => {
  machineWith({ uv: 'echo "cannot reach https://me:hunter2@mirror.example/simple" >&2; exit 1' });
  await expect(run('uv', [])).rejects.toThrow('cannot reach https://mirror.example/simple');
});

test("installers' caches and scratch files go to the cache, whatever the user has set", async () => {
  setEnv({ UV_CACHE_DIR: '/elsewhere', XDG_CACHE_HOME: '/elsewhere', PIP_TARGET: '/elsewhere' });
  machineWith({ uv: 'echo $UV_CACHE_DIR $XDG_CACHE_HOME $TMPDIR $PIP_TARGET' });
  const folders = (await run('uv', [])).trim().split(' ');
  expect(folders).toEqual(['downloads/uv', 'downloads', 'tmp'].map((name) => join(cacheDir(), name)));
});

test('a program that hangs is ended', async () => {
  await expect(run('sleep', ['600'], { timeoutMs: 50 })).rejects.toThrow('sleep did not finish');
});
