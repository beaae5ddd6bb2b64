import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { basename, join, posix, relative } from 'node:path';
import { ROOT } from '../support/home.js';

const linesOf = (file: string) =>
  readFileSync(join(ROOT, file), 'utf8')
    .replaceAll('\\\n', ' ')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'));

/**
 * Carries out the Dockerfile without Docker, each stage in a folder of `dir` that stands for its `/`. The machine
 * stands for the base image and its apt packages. `npm ci` needs the network, so it runs only with
 * HA_RECIPES_IMAGE_NPM_CI=1; otherwise this checkout's packages are linked in.
 */
export function buildImage(dir: string) {
  const ignored = linesOf('.dockerignore');
  let [root, workdir, command] = ['', '/', []];
  const env = { PATH: process.env.PATH };
  const inside = (path: string) => join(root, posix.resolve(workdir, path));
  const instructions = {
    FROM(text) {
      [root, workdir] = [join(dir, / AS (\w+)$/.exec(text)?.[1] ?? 'image'), '/'];
    },
    WORKDIR(path) {
      workdir = path;
      mkdirSync(inside(path), { recursive: true });
    },
    COPY(text) {
      const [, stage, paths] = /^(?:--from=(\w+) )?(.*)$/.exec(text);
      const [target, ...sources] = paths.split(' ').reverse();
      for (const source of sources.map((it) => join(stage ? join(dir, stage) : ROOT, it))) {
        const to = statSync(source).isDirectory() ? inside(target) : join(inside(target), basename(source));
        cpSync(source, to, { recursive: true, filter: (path) => !ignored.includes(relative(ROOT, path)) });
      }
    },
    RUN(script) {
      if (script.startsWith('apt-get ')) return;
      if (script.startsWith('npm ci ') && !process.env.HA_RECIPES_IMAGE_NPM_CI)
        return symlinkSync(join(ROOT, 'node_modules'), inside('node_modules'));
      // What `npm test` has set would point npm back at this checkout.
      const own = Object.entries(process.env).filter(([name]) => !/^npm_(?:config_local|package|lifecycle)/.test(name));
      execFileSync('sh', ['-c', script], { cwd: inside('.'), env: Object.fromEntries(own), stdio: 'pipe' });
    },
    ENV(text) {
      const [name, value] = text.split('=');
      env[name] = (root + value).replace('$PATH', env.PATH);
    },
    CMD(json) {
      command = JSON.parse(json).map((word) => (word.startsWith('/') ? inside(word) : word));
    },
  };
  for (const line of linesOf('Dockerfile')) {
    const [, instruction, text] = /^(\w+) (.*)$/.exec(line);
    instructions[instruction](text);
  }
  return { env, command, workdir: inside('.') };
}
