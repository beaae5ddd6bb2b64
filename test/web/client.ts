import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { expect, onTestFinished } from 'vitest';

export const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/** Starts the daemon with the app, and waits for its first pass. */
export async function startApp(home, ...flags: string[]) {
  const daemon = await home.watch('--listen', '0', '--now', ...flags);
  return { ...daemon, url: daemon.log().find(({ msg }) => msg.startsWith('Listening')).url as string };
}

export async function createUser(hass, group: 'system-admin' | 'system-users') {
  const login = { username: `user-${randomUUID()}`, password: randomUUID() };
  const { user } = await hass.ws('config/auth/create', { name: 'Visitor', group_ids: [group] });
  await hass.ws('config/auth_provider/homeassistant/create', { user_id: user.id, ...login });
  return { ...login, id: user.id };
}

/** The first half of signing in, as Home Assistant's page does it: the link back to the app, and the app's cookie. */
export async function authorize(hass, url: string, { username, password }) {
  const start = await fetch(`${url}/auth/sign-in`, { redirect: 'manual' });
  const { client_id, redirect_uri, state } = Object.fromEntries(new URL(start.headers.get('location')).searchParams);
  const flow = await hass.rest('POST', '/auth/login_flow', {
    client_id,
    redirect_uri,
    handler: ['homeassistant', null],
  });
  const done = await hass.rest('POST', `/auth/login_flow/${flow.body.flow_id}`, { client_id, username, password });
  return { link: `${redirect_uri}?code=${done.body.result}&state=${state}`, cookie: cookieIn(start, 'attempt') };
}

export function cookieIn(response: Response, kind: string) {
  return response.headers
    .getSetCookie()
    .find((it) => it.includes(`_${kind}_`))
    ?.split(';')[0];
}

/** The app's API, signed in without a browser. `seen` is all that it has answered. */
export async function openApi(hass, url: string, login = hass.sandbox.login) {
  const { link, cookie: attempt } = await authorize(hass, url, login);
  const cookie = cookieIn(await fetch(link, { redirect: 'manual', headers: { cookie: attempt } }), 'session');
  const api = {
    cookie,
    seen: '',
    async send(name: string, input = {}, headers = {}) {
      const all = { cookie, 'x-ha-recipes': 'app', ...headers };
      const response = await fetch(`${url}/api/${name}`, { method: 'POST', headers: all, body: JSON.stringify(input) });
      const text = await response.text();
      api.seen += text;
      return { status: response.status, text };
    },
    async call(name: string, input = {}) {
      const { status, text } = await api.send(name, input);
      expect(status, text).toBe(200);
      return JSON.parse(text);
    },
    /** Looks at the plan, and says yes. */
    async carryOut(intent) {
      const proposal = await api.call('preview', intent);
      expect(proposal.errors).toEqual([]);
      await api.call('commit', { intent, seal: proposal.seal });
      return proposal;
    },
    async edit(key: string, changes) {
      const { existing } = await api.call('editForm', { key });
      return api.carryOut({ kind: 'edit', key, base: existing.base, changes });
    },
    async health() {
      return Object.fromEntries((await api.call('overview')).rows.map(({ key, health }) => [key, health]));
    },
  };
  return api;
}

const PREFIX = '/api/hassio_ingress/a1B2c3';
const PANEL = `<!doctype html><html lang="en" style="--primary-text-color: #e1e1e1; --card-background-color: #202030">
<title>Panel</title><iframe title="Recipes" src="${PREFIX}/" width="1200" height="680"></iframe>`;

/** The Supervisor's ingress for one user: a page with the add-on in a frame, under a prefix. `strays` left the prefix. */
export async function startIngress(addonUrl: string, userId: string) {
  const strays: string[] = [];
  const server = createServer((request, response) => {
    if (request.url === '/') return response.writeHead(200, { 'content-type': 'text/html' }).end(PANEL);
    if (!request.url.startsWith(`${PREFIX}/`)) {
      if (request.url !== '/favicon.ico') strays.push(request.url);
      return response.writeHead(404).end();
    }
    const headers = { ...request.headers, 'x-ingress-path': PREFIX, 'x-remote-user-id': userId };
    const upstream = forward(addonUrl + request.url.slice(PREFIX.length), { method: request.method, headers });
    upstream.on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    response.on('close', () => upstream.destroy());
    request.pipe(upstream.on('error', () => response.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, strays };
}
