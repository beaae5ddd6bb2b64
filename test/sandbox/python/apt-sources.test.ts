import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { debianMirrors } from '../../../src/sandbox/python/apt-sources.js';
import { scratchFolder } from '../scratch.js';

function mirrorsIn(files: Record<string, string[]>) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'sources.list.d'));
  for (const [name, lines] of Object.entries(files)) writeFileSync(join(folder, name), lines.join('\n'));
  return debianMirrors(folder);
}

test('reads one-line sources', () => {
  const lines = [
    '# deb http://commented.example/debian bookworm main',
    'deb cdrom:[Debian GNU/Linux 12]/ bookworm main',
    'deb-src http://source.example/debian bookworm main',
    'deb http://security.example/debian-security bookworm-security main',
    'deb [ arch=amd64 signed-by=/key.gpg ] http://mirror.example/debian/ bookworm contrib main # nearest',
  ];
  expect(mirrorsIn({ 'sources.list': lines })).toEqual(['http://mirror.example/debian']);
});

test('reads deb822 sources', () => {
  const lines = [
    ...['Types: deb', 'URIs: http://off.example/debian', 'Suites: trixie', 'Components: main', 'Enabled: no', ''],
    ...['types: deb-src deb', '# a comment', 'URIs: http://a.example/debian', '  http://b.example/debian'],
    ...['Suites: trixie trixie-updates', 'Components: main'],
  ];
  expect(mirrorsIn({ 'sources.list.d/debian.sources': lines, 'sources.list.d/old.sources.bak': lines })).toEqual([
    'http://a.example/debian',
    'http://b.example/debian',
  ]);
});

test("a vendor's source comes after Debian's own", () => {
  const mirrors = mirrorsIn({
    'sources.list.d/a.list': ['deb https://vendor.example/apt stable main'],
    'sources.list.d/b.list': ['deb http://mirror.example/debian stable main'],
  });
  expect(mirrors).toEqual(['http://mirror.example/debian', 'https://vendor.example/apt']);
});

test('other systems have none', () => {
  expect(mirrorsIn({ 'sources.list': ['deb http://mirror.example/ubuntu noble main'] })).toEqual([]);
  expect(debianMirrors(join(scratchFolder(), 'absent'))).toEqual([]);
});
