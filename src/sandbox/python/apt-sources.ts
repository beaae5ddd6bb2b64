import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Source {
  uri: string;
  suites: string[];
  components: string[];
}

const DEBIAN_SUITE = /^(buster|bullseye|bookworm|trixie|forky|duke|sid|testing|unstable|(old)*stable)$/;

/** The Debian mirrors that this machine's apt is set up with, the likeliest first. */
export function debianMirrors(aptFolder = '/etc/apt'): string[] {
  const parts = join(aptFolder, 'sources.list.d');
  const files = [
    join(aptFolder, 'sources.list'),
    ...(existsSync(parts) ? readdirSync(parts).sort() : []).map((name) => join(parts, name)),
  ];
  const mirrors = files
    .flatMap(readSources)
    .filter(({ suites, components }) => suites.some((suite) => DEBIAN_SUITE.test(suite)) && components.includes('main'))
    .map(({ uri }) => uri.replace(/\/+$/, ''));
  // Vendors name their suites after Debian's too, but seldom their folders.
  const likely = mirrors.filter((uri) => /\/debian(\.list)?$/.test(uri));
  return [...new Set([...likely, ...mirrors])];
}

function readSources(file: string): Source[] {
  const parse = file.endsWith('.sources') ? parseDeb822 : file.endsWith('.list') ? parseOneLine : undefined;
  try {
    return parse?.(readFileSync(file, 'utf8')) ?? [];
  } catch {
    // Absent, or private to root because it holds a password.
    return [];
  }
}

function parseOneLine(text: string): Source[] {
  return text.split('\n').flatMap((line) => {
    const [type, uri, suite, ...components] = words(line.replace(/#.*/, '').replace(/\s\[[^\]]*\]/, ' '));
    return type === 'deb' && uri && suite && !uri.startsWith('cdrom:') ? [{ uri, suites: [suite], components }] : [];
  });
}

function parseDeb822(text: string): Source[] {
  const stanzas = text.replace(/^#.*\n?/gm, '').split(/\n\s*\n/);
  return stanzas.flatMap((stanza) => {
    const unfolded = stanza.replace(/\n[ \t]+/g, ' ');
    const field = (name: string) => words(new RegExp(`^${name}:(.*)`, 'im').exec(unfolded)?.[1] ?? '');
    if (!field('Types').includes('deb') || /^(no|false)$/i.test(field('Enabled').join())) return [];
    return field('URIs').map((uri) => ({ uri, suites: field('Suites'), components: field('Components') }));
  });
}

function words(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}
