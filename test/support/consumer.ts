import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './home.js';

/** The code blocks of a page of docs/ in one language. */
export function codeIn(page: string, language: string): string[] {
  const blocks = readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/^```(\w*)\n(.*?)^```$/gms);
  return [...blocks].filter(([, name]) => name === language).map(([, , code]) => code);
}

/** Somebody else's project, outside the checkout. */
export class Consumer {
  readonly dir = mkdtempSync(join(tmpdir(), 'ha-recipes-consumer-'));

  constructor() {
    this.write('package.json', '{"private": true, "type": "module"}');
  }

  /** In place of an install: the checkout's own build, through the package's `exports`. */
  link() {
    mkdirSync(join(this.dir, 'node_modules'));
    symlinkSync(ROOT, join(this.dir, 'node_modules/ha-recipes'));
    return this;
  }

  write(file: string, text: string) {
    mkdirSync(dirname(join(this.dir, file)), { recursive: true });
    writeFileSync(join(this.dir, file), text);
    return file;
  }

  read(file: string) {
    return readFileSync(join(this.dir, file), 'utf8');
  }

  run(program: string, args: string[], env = {}): Promise<{ code: number | string; text: string }> {
    const options = { cwd: this.dir, env: { PATH: process.env.PATH, HOME: this.dir, ...env } };
    return new Promise((resolve) =>
      execFile(program, args, options, (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? 'killed') : 0, text: stdout + stderr }),
      ),
    );
  }

  async ok(program: string, args: string[], env = {}) {
    const { code, text } = await this.run(program, args, env);
    expect(code, `${program} ${args.join(' ')}\n${text}`).toBe(0);
    return text;
  }

  /** What a strict compiler says of these files, and of our declarations. Node's types are there only on request. */
  async typeErrors(files: string[], { node = false } = {}) {
    const types = node ? ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')] : [];
    const options = '--strict --exactOptionalPropertyTypes --module nodenext --target es2022 --noEmit --pretty false';
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    return (await this.run(process.execPath, [tsc, ...options.split(' '), ...types, ...files])).text;
  }

  remove() {
    rmSync(this.dir, { recursive: true, force: true });
  }
}
