import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { onTestFinished } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';

const FILTERED = /\.\.\/|union.*all.*select|union.*select.*\(|concat.*\(|<.*script.*>/i;
const METHODS = ['GET', 'POST', 'DELETE'];
const SOCKET_PATHS = ['/core/websocket', '/core/api/websocket'];

/**
 * The Supervisor's proxy in front of a real Home Assistant, for one test, with the habits that an add-on must bear.
 * `refused` lists the statuses that it answered by itself, and `sockets` counts the WebSockets that were opened.
 */
export async function startSupervisor(hass) {
  const { version: ha_version } = await hass.ws('get_config');
  const supervisor = { url: '', token: randomUUID(), refused: [] as number[], sockets: 0 };

  const server = createServer((request, response) => {
    const refuse = (status: number) => {
      supervisor.refused.push(status);
      if (response.headersSent) response.destroy();
      else response.writeHead(status).end(`${status}`);
    };
    if (FILTERED.test(decodeURIComponent(request.url))) return refuse(400);
    if (!request.url.startsWith('/core/api/')) return refuse(403);
    if (request.headers.authorization !== `Bearer ${supervisor.token}`) return refuse(401);
    if (!METHODS.includes(request.method)) return refuse(405);
    const headers = { ...request.headers, authorization: `Bearer ${hass.token}` };
    const upstream = forward(hass.url + request.url.slice('/core'.length), { method: request.method, headers });
    upstream.on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    request.pipe(upstream.on('error', () => refuse(502)));
  });

  const verifyClient = ({ req }) => SOCKET_PATHS.includes(req.url);
  const sockets = new WebSocketServer({ server, verifyClient, maxPayload: 4 * 2 ** 20 });
  sockets.on('connection', (client) => {
    supervisor.sockets++;
    client.on('error', () => {}).send(JSON.stringify({ type: 'auth_required', ha_version }));
    client.once('message', (data) => {
      const known = JSON.parse(String(data)).access_token === supervisor.token;
      // It says so before it has reached Home Assistant.
      client.send(JSON.stringify(known ? { type: 'auth_ok', ha_version } : { type: 'auth_invalid' }));
      if (known) relay(client, hass);
      else client.close();
    });
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  supervisor.url = `http://127.0.0.1:${server.address().port}`;
  onTestFinished(() => {
    for (const client of sockets.clients) client.terminate();
    server.close().closeAllConnections();
  });
  return supervisor;
}

function relay(client: WebSocket, { url, token }) {
  const upstream = new WebSocket(`${url.replace('http', 'ws')}/api/websocket`);
  let waiting: string[] | undefined = [];
  client.on('message', (data) => (waiting ? waiting.push(String(data)) : upstream.send(String(data))));
  upstream.on('message', (data) => {
    if (!waiting) return client.send(String(data));
    if (JSON.parse(String(data)).type === 'auth_required')
      return upstream.send(JSON.stringify({ type: 'auth', access_token: token }));
    for (const message of waiting) upstream.send(message);
    waiting = undefined;
  });
  upstream.on('error', () => {}).on('close', () => client.close());
  client.on('close', () => upstream.terminate());
}
