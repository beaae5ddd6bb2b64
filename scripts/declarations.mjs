import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Only these get a declaration file, so a public type that names an inner one fails the package's test. */
const PUBLIC = ['api/index', 'api/contract', 'dsl/index', 'dsl/declarations', 'dsl/shapes', 'dsl/vocabulary'];

/** Writes the type declarations of the package's exports to `types/`. `npm run check` does the checking. */
export async function writeDeclarations(root, outdir) {
  const options = '--ignoreConfig --declaration --emitDeclarationOnly --noCheck --noResolve --module nodenext';
  const folders = ['--rootDir', 'src', '--outDir', join(outdir, 'types')];
  const args = [...options.split(' '), ...folders, ...PUBLIC.map((name) => `src/${name}.ts`)];
  await promisify(execFile)(process.execPath, ['node_modules/typescript/bin/tsc', ...args], { cwd: root });
}
