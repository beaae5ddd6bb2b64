import { spawn } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buildSync } from 'esbuild';
import { onTestFinished, vi } from 'vitest';

/** A folder that goes when the test ends. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'ha-recipes-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Sets environment variables until the test ends. */
export function setEnv(variables: Record<string, string>): void {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Runs `source`, whose imports start in src/sandbox, as a process of its own, and waits for its first line. */
export async function startScript(source: string) {
  const outfile = join(scratchFolder(), 'script.cjs');
  const resolveDir = join(import.meta.dirname, '../../src/sandbox');
  buildSync({ stdin: { contents: source, resolveDir }, bundle: true, platform: 'node', outfile });
  const child = spawn(process.execPath, [outfile], { stdio: 'pipe' });
  onTestFinished(() => void child.kill('SIGKILL'));
  let errors = '';
  child.stderr.on('data', (text) => {
    errors += text;
  });
  const line = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).once('line', resolve);
    child.once('close', () => reject(new Error(`The script ended early: ${errors}`)));
  });
  return { child, line };
}
