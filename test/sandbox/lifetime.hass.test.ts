import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { cacheFolder } from '../../src/sandbox/cache.js';
import { installHass } from '../../src/sandbox/install.js';
import { Sandbox } from '../../src/sandbox/sandbox.js';
import { eventually } from '../support/hass.js';
import { startScript } from './scratch.js';

async function sandboxWith(options) {
  const sandbox = new Sandbox(await installHass(), options);
  onTestFinished(() => sandbox.stop());
  return sandbox;
}

/** The IP sockets of a process as Linux lists them: addresses in hexadecimal, 0A for one that listens. */
function socketsOf(pid: number) {
  const open = readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return [];
    }
  });
  return ['tcp', 'tcp6', 'udp', 'udp6']
    .filter((protocol) => existsSync(`/proc/net/${protocol}`))
    .flatMap((protocol) =>
      readFileSync(`/proc/net/${protocol}`, 'utf8')
        .split('\n')
        .map((line) => line.trim().split(/\s+/))
        .filter((fields) => open.includes(`socket:[${fields[9]}]`))
        .map(([, local, , state]) => ({ protocol, local, listens: state === '0A' })),
    );
}

test('with a configuration of its own it stays on loopback, also after a power cut', async ({ skip }) => {
  skip(process.platform !== 'linux', 'reads /proc');
  const sandbox = await sandboxWith({ configuration: 'sun:\n' });
  await sandbox.start();
  await sandbox.restart({ kill: true });

  const headers = { authorization: `Bearer ${sandbox.token}` };
  const { components } = await (await fetch(`${sandbox.url}/api/config`, { headers })).json();
  expect(components).toContain('sun');
  expect(components).not.toContain('demo');

  const port = Number(new URL(sandbox.url).port);
  const ours = { protocol: 'tcp', local: `0100007F:${port.toString(16).toUpperCase()}` };
  const sockets = socketsOf(sandbox.pid);
  expect(sockets.filter(({ listens }) => listens)).toMatchObject([ours]);
  for (const socket of sockets) expect(socket).toMatchObject(ours);

  await sandbox.halt({ kill: true });
  const squatter = createServer((socket) => socket.destroy()).listen(port, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await expect(sandbox.resume()).rejects.toThrow('Another program has taken the port.');
  expect(sandbox.pid).toBeUndefined();
});

test("a broken configuration fails the start with Home Assistant's reason, and leaves nothing", async () => {
  const sandbox = await sandboxWith({ configuration: 'automation: !include absent.yaml\n' });
  await expect(sandbox.start()).rejects.toThrow(/could not load its configuration.*absent\.yaml/s);
  expect(readdirSync(cacheFolder('sandboxes')).filter((name) => name.startsWith(`${process.pid}-`))).toEqual([]);
});

test('an installation that is gone fails the start', async () => {
  const sandbox = new Sandbox({ python: '/absent/python', version: '2026.12.2' });
  await expect(sandbox.start()).rejects.toThrow(/ended before it was ready.*ENOENT/s);
});

test('when its parent is killed, Home Assistant ends and its folder goes', async () => {
  const { child, line } = await startScript(`
    import { Sandbox } from './sandbox.js';
    const sandbox = new Sandbox(${JSON.stringify(await installHass())}, { configuration: '' });
    sandbox.start().then(() => console.log(JSON.stringify([sandbox.url, sandbox.configDir])));`);
  const [url, folder] = JSON.parse(line);
  expect((await fetch(`${url}/api/`)).status).toBe(401);
  child.kill('SIGKILL');
  await eventually(async () => {
    await expect(fetch(`${url}/api/`)).rejects.toThrow();
    expect(existsSync(folder)).toBe(false);
  });
});
