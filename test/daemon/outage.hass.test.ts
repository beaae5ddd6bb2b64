import { once } from 'node:events';
import { cpSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { eventually, useHass } from '../support/hass.js';
import { TestHome } from '../support/home.js';
import { EVERY_KIND, expectEveryKind, KINDS, WITH_N } from '../support/kinds.js';
import { editAutomation, entitiesWith, idleAutomation, stateOf, tagOf } from '../support/objects.js';
import { startProxy } from '../support/proxy.js';

const hass = useHass();
const isOk = (home: TestHome) =>
  eventually(async () => expect(await stateOf(hass, `sensor.ha_recipes_${home.owner}`)).toBe('ok'), 90_000);

test('it waits for a Home Assistant that is down, and outlasts a restart and a restore from an older backup', async () => {
  const home = new TestHome(hass).single('lasting', EVERY_KIND, { recipe: WITH_N });
  const backup = join(home.scratch, 'backup');
  await hass.sandbox.halt();
  cpSync(hass.configDir, backup, { recursive: true });
  const daemon = home.startWatching('--listen', '0');
  await daemon.said(/Cannot reach Home Assistant/);
  const { url } = daemon.log().find((line) => line.msg.startsWith('Listening'));
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(await (await fetch(`${url}/health`)).json()).toMatchObject({ alive: true, connected: false });
  await hass.sandbox.resume();
  await isOk(home);

  await hass.restart();
  await isOk(home);
  expect(daemon.passes().filter(({ create, update }) => create + update > 0)).toHaveLength(1);

  await hass.sandbox.halt();
  rmSync(join(hass.configDir, '.storage'), { recursive: true });
  cpSync(backup, hass.configDir, { recursive: true });
  await hass.sandbox.resume();
  await isOk(home);
  await expectEveryKind(hass, 'lasting', 1);
  expect(await entitiesWith(hass, 'lasting')).toHaveLength(Object.keys(KINDS).length);

  const metrics = await (await fetch(`${url}/metrics`)).text();
  expect(metrics).toMatch(/^ha_recipes_connected 1$/m);
  expect(metrics).toMatch(/^ha_recipes_changes_total\{action="create"\} 30$/m);
  expect(metrics).not.toContain('lasting');
});

test('what happened while the socket was down is repaired', async () => {
  const proxy = await startProxy(hass);
  const daemon = await new TestHome(proxy).single('missed', { run: idleAutomation('Ours') }).watch();
  proxy.intercept = () => 'drop';
  proxy.dropAll();
  await editAutomation(hass, 'automation.missed_run', { alias: 'Theirs' });
  proxy.intercept = () => undefined;
  await daemon.said(/alias: Theirs → Ours/);
});

test('a proxy that accepts and closes, or sends garbage, is tried ever more slowly', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  const attempts: number[] = [];
  new WebSocketServer({ server }).on('connection', (socket) => {
    attempts.push(Date.now());
    socket.send(JSON.stringify({ type: 'auth_required' }));
    socket.once('message', () => {
      socket.send(JSON.stringify({ type: 'auth_ok' }));
      if (attempts.length % 2) socket.close();
      else socket.once('message', () => socket.send('not json'));
    });
  });
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const daemon = new TestHome({ url: `http://127.0.0.1:${server.address().port}`, token: 'any' }).startWatching();
  await eventually(() => expect(attempts.length).toBeGreaterThanOrEqual(5));
  expect(attempts[4] - attempts[3]).toBeGreaterThanOrEqual(990);
  expect((await daemon.stop()).code).toBe(0);
});

test('a revoked token gets a clear message, and no storm of logins', async () => {
  const proxy = await startProxy(hass);
  proxy.token = await hass.ws('auth/long_lived_access_token', { client_name: 'to revoke', lifespan: 1 });
  const daemon = await new TestHome(proxy).watch('--check-every', '0.2');
  // A refusal during the very first pass ends the daemon instead.
  await eventually(() => expect(daemon.passes().length).toBeGreaterThan(1));
  const { id } = (await hass.ws('auth/refresh_tokens')).find(({ client_name }) => client_name === 'to revoke');
  await hass.ws('auth/delete_refresh_token', { refresh_token_id: id });
  await daemon.said(/does not accept the token[\s\S]*next attempt is in 10 minutes/);
  await sleep(1500);
  expect(proxy.connections).toBeLessThanOrEqual(2);
  const { code, text } = await daemon.stop();
  expect(code).toBe(0);
  expect(text).not.toContain(proxy.token);
});

test('SIGTERM finishes the current object, begins no other, and exits with 0', async () => {
  const proxy = await startProxy(hass);
  const home = new TestHome(proxy).single(
    'term',
    Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`run${n}`, idleAutomation(`Term ${n}`)])),
  );
  const daemon = home.startWatching();
  proxy.intercept = ({ method, body }) =>
    void (method === 'POST' && body.alias === 'Term 2' && daemon.child.kill('SIGTERM'));
  expect((await daemon.ended).code).toBe(0);
  expect(await entitiesWith(hass, 'automation.term')).toEqual(['automation.term_run1', 'automation.term_run2']);
  expect((await tagOf(hass, 'automation.term_run2')).role).toBe('run2');
  expect(await stateOf(hass, `sensor.ha_recipes_${home.owner}`)).toBe('unavailable');
});
