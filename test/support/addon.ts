import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { eventually } from './hass.js';
import { ROOT } from './home.js';

export const ADDON_CONFIG = parse(readFileSync(join(ROOT, 'config.yaml'), 'utf8'));

/** The folders that the Supervisor mounts for the add-on, below a scratch root, for one test. */
export class TestAddon {
  readonly root = mkdtempSync(join(tmpdir(), 'ha-recipes-addon-'));
  readonly #supervisor;
  readonly #command: string[];

  /** `supervisor` comes from `startSupervisor`. */
  constructor(supervisor, configDir: string, command = [process.execPath, join(ROOT, 'dist/addon.js')]) {
    this.#supervisor = supervisor;
    this.#command = command;
    for (const folder of ['data', 'config']) mkdirSync(join(this.root, folder));
    symlinkSync(configDir, join(this.root, 'homeassistant'));
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true }));
  }

  /** Into the add-on's own folder. Text is written as it is, anything else as YAML. */
  write(file: string, content) {
    const path = join(this.root, 'config', file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === 'string' ? content : stringify(content));
    return this;
  }

  /** `options` are laid over the defaults of config.yaml; text replaces options.json. `args` go to the entry point. */
  start(options: object | string = {}, { args = [], env = {} } = {}) {
    const json = typeof options === 'string' ? options : JSON.stringify({ ...ADDON_CONFIG.options, ...options });
    writeFileSync(join(this.root, 'data/options.json'), json, { mode: 0o600 });
    const [program, ...first] = this.#command;
    const place = ['--root', this.root, '--supervisor', this.#supervisor.url, '--port', '0'];
    const child = spawn(program, [...first, ...place, ...args], {
      cwd: join(this.root, 'config'),
      env: { PATH: process.env.PATH, HOME: this.root, SUPERVISOR_TOKEN: this.#supervisor.token, ...env },
    });
    let log = '';
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (log += text));
    const ended = once(child, 'close').then(([code]) => ({ code, log }));
    onTestFinished(async () => {
      child.kill('SIGKILL');
      await ended;
    });
    const said = (pattern: RegExp) =>
      eventually(() => {
        expect(log).toMatch(pattern);
        return pattern.exec(log);
      });
    return {
      ended,
      said,
      /** Where it listens. */
      url: async () => (await said(/Listening on (\S+)/))[1],
      stop() {
        child.kill('SIGTERM');
        return ended;
      },
    };
  }
}
