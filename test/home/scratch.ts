import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { formatProblem } from '../../src/text/problem.js';

/** A folder with these files, which goes when the test ends. */
export function folderWith(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'ha-recipes-test-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), content);
  }
  return dir;
}

export const shown = (problems) => problems.map(formatProblem).join('\n');

export const recipe = ({ id = 'flag', version = 1, file = '' } = {}) => `id: ${id}
version: ${version}
name: Flag
description: A switch to flip.
parameters:
  label: {type: string, default: Flag}
creates:
  flag:
    kind: input_boolean
    config: {name: <%= parameters.label %>}
${file && `  plan:\n    kind: blueprint\n    file: ${file}\n`}`;

export const blueprint = (name = 'Plan') => `blueprint:
  name: ${name}
  domain: script
  input:
    wait: {default: 1}
sequence:
  - delay: !input wait
`;

export const instance = (id, label = 'Flag') =>
  `${id}:\n  recipe: flag\n  version: 1\n  parameters:\n    label: ${label}\n`;
