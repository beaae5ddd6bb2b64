import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Hono } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import { packageRoot } from '../home/package-root.js';

/** The built page. Only the files that the build made are served. */
export function assetRoutes(): Hono {
  const dir = join(packageRoot(), 'dist', 'web');
  const names = (): string[] => (existsSync(join(dir, 'assets')) ? readdirSync(join(dir, 'assets')) : []);
  const file = (path: string, cache: string): Response =>
    new Response(readFileSync(join(dir, path)), {
      headers: { 'content-type': getMimeType(path) ?? 'application/octet-stream', 'cache-control': cache },
    });
  return new Hono()
    .get('/', () => file('index.html', 'no-cache'))
    .get('/assets/:name', (c) => {
      const name = names().find((it) => it === c.req.param('name'));
      // Each name holds a hash of the content.
      return name ? file(`assets/${name}`, 'max-age=31536000, immutable') : c.notFound();
    });
}
