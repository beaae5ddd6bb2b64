import { existsSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { CALLS } from '../../src/web/api/calls.js';
import { eventually, useHass } from '../support/hass.js';
import { TestHome } from '../support/home.js';
import { TestRepo } from '../support/repo.js';
import { authorize, cookieIn, createUser, fixture, openApi, startApp } from './client.js';

const hass = useHass();
const SENSOR = 'binary_sensor.movement_backyard';
const PATHS = [...Object.keys(CALLS), 'events', 'unknown', ''].map((name) => `/api/${name}`);

beforeAll(async () => {
  for (const [name, entity_id] of Object.entries({ Attic: 'light.bed_light', Cellar: 'light.kitchen_lights' })) {
    const { area_id } = await hass.ws('config/area_registry/create', { name });
    const { device_id } = await hass.ws('config/entity_registry/get', { entity_id });
    await hass.ws('config/device_registry/update', { device_id, area_id });
  }
});

/** Unlike fetch, this can name any Host. */
function ask(url: string, method: string, headers = {}) {
  return new Promise<{ status: number; headers }>((resolve, reject) => {
    const sent = request(url, { method, headers }, (answer) => {
      resolve({ status: answer.statusCode, headers: answer.headers });
      answer.destroy();
    });
    sent.on('error', reject).end();
  });
}

/** The statuses that anything under /api/ answers with. */
async function statuses(url: string, headers = {}) {
  const asked = PATHS.flatMap((path) => ['GET', 'POST'].map((method) => ask(url + path, method, headers)));
  return [...new Set((await Promise.all(asked)).map(({ status }) => status))].sort();
}

const porch = (more = {}) => ({ recipe: 'porch-light', version: 1, things: { light: 'light.bed_light' }, ...more });
const porchHome = (instances) =>
  new TestHome(hass).write('recipes/porch.yaml', fixture('porch.v1.yaml')).write('instances/all.yaml', instances);
const configOf = async (id: string) =>
  (await hass.ws('automation/config', { entity_id: `automation.${id}_run` })).config;

async function editByHand(id: string, alias: string) {
  const config = await configOf(id);
  await hass.rest('POST', `config/automation/config/${config.id}`, { ...config, alias });
}

test('only an active administrator gets in, from the app’s own page and under its own name', async () => {
  const { url } = await startApp(new TestHome(hass));
  const own = { 'x-ha-recipes': 'app' };
  const claims = { 'x-remote-user-id': (await hass.ws('auth/current_user')).id, authorization: `Bearer ${hass.token}` };
  expect(await statuses(url, { ...own, ...claims, 'x-ingress-path': '/x' })).toEqual([401]);
  for (const path of ['/', '/health', '/metrics']) expect((await fetch(url + path)).status).toBe(200);
  expect((await fetch(`${url}/assets/..%2F..%2Fcli.js`)).status).toBe(404);

  const guest = await openApi(hass, url, await createUser(hass, 'system-users'));
  expect(await statuses(url, { ...own, cookie: guest.cookie })).toEqual([403]);

  const user = await createUser(hass, 'system-admin');
  const admin = await openApi(hass, url, user);
  const { cookie } = admin;
  expect(await admin.call('overview')).toMatchObject({ name: 'Visitor', hassUrl: hass.url, rows: [] });
  expect((await ask(`${url}/api/events`, 'GET', { cookie })).headers['content-type']).toBe('text/event-stream');
  expect((await ask(`${url}/api/overview`, 'POST', { cookie })).status).toBe(403);
  expect(await statuses(url, { ...own, cookie, 'sec-fetch-site': 'same-site' })).toEqual([403]);
  expect(await statuses(url, { ...own, cookie, host: 'rebound.example' })).toEqual([403]);
  const preflight = await ask(`${url}/api/overview`, 'OPTIONS', { origin: 'https://other.example' });
  expect(preflight.headers).not.toHaveProperty('access-control-allow-origin');
  expect(await admin.send('instance', { key: 7 })).toMatchObject({
    status: 400,
    text: expect.stringMatching(/not understood/),
  });

  for (const change of [{ is_active: false }, { is_active: true, group_ids: ['system-users'] }]) {
    await hass.ws('config/auth/update', { user_id: user.id, is_active: true, group_ids: ['system-admin'] });
    await admin.call('overview');
    await hass.ws('config/auth/update', { user_id: user.id, ...change });
    expect((await admin.send('overview')).status).toBe(403);
  }

  // A code is good once, and only in the browser that asked for it.
  const { link, cookie: attempt } = await authorize(hass, url, hass.sandbox.login);
  const session = async (headers) => cookieIn(await fetch(link, { redirect: 'manual', headers }), 'session');
  expect(await session({})).toBeUndefined();
  const signedIn = await session({ cookie: attempt });
  expect(await session({ cookie: attempt })).toBeUndefined();
  expect((await hass.ws('auth/refresh_tokens')).filter(({ client_id }) => client_id === `${url}/`)).toEqual([]);
  expect((await admin.send('overview', {}, { cookie: signedIn })).status).toBe(200);
  await ask(`${url}/auth/sign-out`, 'POST', { ...own, cookie: signedIn });
  expect((await admin.send('overview', {}, { cookie: signedIn })).status).toBe(401);
});

test('behind ingress only its peer is believed, and behind a proxy the given addresses are used', async () => {
  const claims = { 'x-ha-recipes': 'app', 'x-remote-user-id': (await hass.ws('auth/current_user')).id };
  const [other, peer, proxied] = await Promise.all([
    startApp(new TestHome(hass), '--ingress-peer', '127.0.0.2'),
    startApp(new TestHome(hass), '--ingress-peer', '127.0.0.1'),
    startApp(new TestHome(hass), '--app-url', 'https://home.example/recipes', '--hass-url', 'https://ha.example'),
  ]);
  expect(await statuses(other.url, { ...claims, 'x-forwarded-for': '127.0.0.2' })).toEqual([403]);
  expect((await fetch(`${other.url}/health`)).status).toBe(200);
  expect((await ask(`${peer.url}/api/events`, 'GET', claims)).status).toBe(200);
  for (const id of ['', 'nobody'])
    expect(await statuses(peer.url, { ...claims, 'x-remote-user-id': id })).toEqual([403]);

  const { headers } = await ask(`${proxied.url}/auth/sign-in`, 'GET', { host: 'home.example' });
  expect(decodeURIComponent(headers.location)).toMatch(
    /^https:\/\/ha.example\/auth\/authorize.*redirect_uri=https:\/\/home.example\/recipes\/auth\/callback/,
  );
  expect(headers['set-cookie'][0]).toMatch(/Path=\/recipes\/; HttpOnly; Secure/);
});

test('an edit keeps all that the form does not show, and no secret reaches the browser', async () => {
  const text = `# Above
den:
  recipe: every-widget # beside
  version: 1
  drift: report
  things:
    lamp: {area: Attic, except: [light.none]}
    guest: {create: {name: Visitors}}
  parameters:
    greeting: !secret greeting
    level: 40
  overrides: {run: {icon: "mdi:cat"}}
  entity_ids: {run: script.my_den}
`;
  const home = new TestHome(hass)
    .write(
      'recipes/widgets.yaml',
      fixture('every-widget.yaml').replace('name %> run', 'name %> <%= parameters.greeting %>'),
    )
    .write('secrets.yaml', 'greeting: Xyzzy-plugh\n')
    .write('instances/den.yaml', text);
  const api = await openApi(hass, (await startApp(home)).url);
  const { fields } = await api.call('editForm', { key: 'den' });
  expect(fields.find(({ label }) => label === 'Greeting').given).toEqual({ yaml: '!secret greeting' });
  await api.edit('den', { 'parameters.level': { value: 50 }, name: { value: 'Cave' } });
  expect(home.read('instances/den.yaml')).toBe(`${text.replace('40', '50')}  name: Cave\n`);
  expect((await hass.state('script.my_den')).attributes.friendly_name).toBe('Cave Xyzzy-plugh');

  const { picture } = await api.call('instance', { key: 'den' });
  expect(picture.edges).toEqual([{ from: 'run', to: 'things.lamp' }]);
  expect(picture.nodes[0]).toMatchObject({ column: 'controlled', items: [{ id: 'light.bed_light', area: 'Attic' }] });
  await Promise.all([api.call('overview'), api.call('choices', {}), api.call('upgrade', { key: 'den' })]);
  expect(api.seen).toContain('Cave (secret)');
  for (const secret of ['Xyzzy', hass.token]) expect(api.seen).not.toContain(secret);

  // Only what was shown is carried out.
  const intent = { kind: 'remove', key: 'den' };
  const { seal } = await api.call('preview', intent);
  home.write('instances/den.yaml', `${text}# A new thought\n`);
  expect((await api.send('commit', { intent, seal })).status).toBe(409);
  const { existing } = await api.call('editForm', { key: 'den' });
  const bad = { kind: 'edit', key: 'den', base: existing.base, changes: { 'parameters.level': { value: 500 } } };
  const refused = await api.call('preview', bad);
  expect(refused.errors).toMatchObject([{ subject: 'den.parameters.level' }]);
  expect((await api.send('commit', { intent: bad, seal: refused.seal })).status).toBe(400);
  expect(home.read('instances/den.yaml')).toBe(`${text}# A new thought\n`);

  const path = await api.send('import', { text: join(home.dir, 'secrets.yaml'), dryRun: true });
  expect(path).toMatchObject({ status: 400, text: expect.stringMatching(/pasted blueprint/) });
});

test('repair, remove, detach and pause touch their own instance only', async () => {
  const ids = ['one', 'two', 'three', 'four', 'five'];
  const all = Object.fromEntries(ids.map((id) => [id, porch(id === 'five' ? {} : { drift: 'report' })]));
  const home = porchHome(all);
  const api = await openApi(hass, (await startApp(home)).url);
  home.write('instances/all.yaml', { ...all, three: undefined });
  for (const id of ['one', 'two']) await editByHand(id, 'Mine');
  await eventually(async () =>
    expect(await api.health()).toMatchObject({ one: 'drifted', two: 'drifted', three: 'orphaned' }),
  );
  await api.call('repair', { key: 'one' });
  const removal = await api.carryOut({ kind: 'remove', key: 'four' });
  expect(removal.instances[0].changes).toMatchObject([{ action: 'delete', id: 'automation.four_run' }]);
  expect(await api.health()).toEqual({ one: 'ok', two: 'drifted', three: 'orphaned', five: 'ok' });
  expect(await hass.state('automation.four_run')).toBeUndefined();

  await api.call('pause', { key: 'two', paused: true });
  expect((await api.send('repair', { key: 'two' })).status).toBe(400);
  expect((await api.send('repair', { key: 'three' })).status).toBe(400);
  await api.carryOut({ kind: 'detach', key: 'two' });
  await api.carryOut({ kind: 'remove', key: 'three' });
  expect(await api.health()).toEqual({ one: 'ok', five: 'ok' });
  expect((await configOf('two')).alias).toBe('Mine');

  // An edit that the daemon has undone can still be kept.
  await editByHand('five', 'Wanted');
  await eventually(async () => expect((await api.call('instance', { key: 'five' })).undone).not.toBeNull());
  await api.carryOut({ kind: 'keep', key: 'five' });
  await eventually(async () => expect((await configOf('five')).alias).toBe('Wanted'));
  expect((await api.call('overview')).rows.filter(({ undone }) => undone)).toEqual([]);
});

test('an instance for each area is shown in its areas, and changed for all of them or for one', async () => {
  const home = porchHome({});
  const api = await openApi(hass, (await startApp(home)).url);
  await api.carryOut({
    kind: 'add',
    recipe: 'porch-light',
    version: 1,
    id: 'dusk',
    changes: { each: { value: 'area' } },
  });
  const { rows } = await api.call('overview');
  expect(rows.map(({ key, area }) => `${key} ${area}`)).toEqual(['dusk_attic Attic', 'dusk_cellar Cellar']);
  await api.edit('dusk_attic', { 'parameters.level': { value: 10 } });
  await api.edit('dusk', { 'parameters.level': { value: 60 } });
  const level = async (id) => (await configOf(id)).actions[0].data.brightness_pct;
  expect([await level('dusk_attic'), await level('dusk_cellar')]).toEqual([10, 60]);

  home.write('recipes/porch.v2.yaml', fixture('porch.v2.yaml'));
  await eventually(async () => expect(await api.health()).toEqual({ dusk_attic: 'blocked', dusk_cellar: 'blocked' }));
  const answer = async (key, changes) =>
    api.carryOut({ kind: 'upgrade', key, changes, base: (await api.call('upgrade', { key })).base });
  await answer('dusk_attic', { 'things.sensor': { value: SENSOR }, 'parameters.level': { value: 20 } });
  expect(await api.health()).toEqual({ dusk_attic: 'ok', dusk_cellar: 'ok' });
  expect([await level('dusk_attic'), await level('dusk_cellar')]).toEqual([20, 60]);

  await api.carryOut({ kind: 'remove', key: 'dusk_cellar' });
  expect(await hass.state('automation.dusk_cellar_run')).toBeUndefined();
  await api.carryOut({ kind: 'detach', key: 'dusk_attic' });
  expect(parse(home.read('instances/dusk.yaml')).dusk.except).toEqual({ attic: 'skip', cellar: 'skip' });
  expect((await hass.state('automation.dusk_attic_run')).state).toBe('on');
});

test('an upgrade that no added line can settle rewrites the instance, and loses nothing unasked', async () => {
  const home = porchHome({ gate: porch({ parameters: { minutes: 3, level: 50 } }), held: porch({ pin: true }) });
  const api = await openApi(hass, (await startApp(home)).url);
  const next = parse(fixture('porch.v1.yaml'));
  next.things = { bulb: { domain: 'light' } };
  next.creates = JSON.parse(JSON.stringify(next.creates).replace('things.light', 'things.bulb'));
  home.write('recipes/porch.v2.yaml', { ...next, version: 2 });
  await eventually(async () => expect(await api.health()).toEqual({ gate: 'blocked', held: 'ok' }));

  const view = await api.call('upgrade', { key: 'gate' });
  expect([view.questions, view.losses].map((all) => all.map(({ place }) => place))).toEqual([
    ['things.bulb'],
    ['things.light'],
  ]);
  const intent = {
    kind: 'upgrade',
    key: 'gate',
    base: view.base,
    changes: { 'things.bulb': { value: 'light.ceiling_lights' } },
  };
  expect(await api.send('preview', intent)).toMatchObject({
    status: 400,
    text: expect.stringMatching(/would be lost/),
  });
  const changes = { ...intent.changes, 'things.light': {} };
  await api.carryOut({ ...intent, changes });
  const { base, standing } = await api.call('upgrade', { key: 'held' });
  expect(standing).toBe('pinned');
  await api.carryOut({ kind: 'upgrade', key: 'held', base, changes });
  const upgraded = { recipe: 'porch-light', version: 2, things: { bulb: 'light.ceiling_lights' } };
  expect(parse(home.read('instances/all.yaml'))).toEqual({
    gate: { ...upgraded, parameters: { minutes: 3, level: 50 } },
    held: upgraded,
  });
  expect(await api.health()).toEqual({ gate: 'ok', held: 'ok' });
});

test('an instance from git gives a patch, and a new one lives beside it under the owner ui', async () => {
  const [repo, local] = [new TestRepo(), new TestHome(hass)];
  repo.push({
    'home/ha-recipes.yaml': { owner: 'repo' },
    'home/recipes/porch.yaml': fixture('porch.v1.yaml'),
    'home/instances/front.yaml': { front: porch() },
  });
  const flags = ['--git', repo.url, '--path', 'home', '--interval', '0.2', '--prune'];
  const app = await startApp(local, ...flags);
  const api = await openApi(hass, app.url);
  const { existing } = await api.call('editForm', { key: 'front' });
  const intent = { kind: 'edit', key: 'front', base: existing.base, changes: { 'parameters.level': { value: 33 } } };
  const { patch, readOnly, seal } = await api.call('preview', intent);
  expect([readOnly, (await api.send('commit', { intent, seal })).status]).toEqual([true, 400]);
  expect(existsSync(join(local.dir, 'ui'))).toBe(false);

  const changes = { name: { value: 'Side' }, 'things.light': { value: 'light.bed_light' } };
  await api.carryOut({ kind: 'add', recipe: 'porch-light', version: 1, id: 'side', changes });
  expect(parse(local.read('ui/instances/side.yaml')).side.name).toBe('Side');
  const entry = await hass.ws('config/entity_registry/get', { entity_id: 'automation.side_run' });
  expect(entry.options.ha_recipes.owner).toBe('ui');

  writeFileSync(join(repo.scratch, 'patch'), patch);
  repo.git('apply', join(repo.scratch, 'patch'));
  repo.push({ 'home/recipes/porch.yaml': fixture('porch.v1.yaml').replace('%> porch light', '%> lamp') });
  await eventually(async () => expect((await configOf('front')).actions[0].data.brightness_pct).toBe(33));
  await eventually(async () => expect((await configOf('side')).alias).toBe('Side lamp'));

  expect((await app.stop()).code).toBe(0);
  const again = await openApi(hass, (await startApp(local, ...flags)).url);
  await eventually(async () => expect(await again.health()).toEqual({ front: 'ok', 'ui:side': 'ok' }));
});

test('the next sunset is Home Assistant’s, and an outage is told and outlived', async () => {
  const api = await openApi(hass, (await startApp(new TestHome(hass))).url);
  const { runs } = await api.call('check', { parameter: { type: 'schedule' }, entry: { value: 'sunset' } });
  const { next_setting } = (await hass.state('sun.sun')).attributes;
  const apart = Math.abs(runs.times[0] - Date.parse(next_setting));
  // Right at sunset one of them may already be at the next day's.
  expect(Math.min(apart, Math.abs(apart - 86_400_000) / 2)).toBeLessThan(120_000);

  await hass.sandbox.halt();
  await eventually(async () =>
    expect(await api.send('overview')).toMatchObject({ status: 503, text: expect.stringMatching(/not connected/) }),
  );
  await hass.sandbox.resume();
  await eventually(() => api.call('overview'), 60_000);
});
