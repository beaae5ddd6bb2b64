import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)\b/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (texts.length === 0 && !license) throw new Error(`${name} is bundled, and states no licence.`);
  const text = texts.join('\n\n') || `By ${author?.name ?? author ?? 'its authors'}. Its package has no licence file.`;
  return `${name} ${version}${license ? ` (${license})` : ''}\n\n${text}\n`;
}

/** The libraries are bundled, and not installed beside us, so their licences travel in one file. */
export function writeNotices(root, outdir, bundledFiles) {
  const folders = bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const notices = [...new Set(folders)].sort().map((folder) => noticeOf(resolve(root, folder)));
  const parts = ['ha-recipes includes these libraries.\n', ...notices];
  writeFileSync(join(outdir, 'THIRD-PARTY-NOTICES.txt'), parts.join(`\n${'-'.repeat(80)}\n`));
}
