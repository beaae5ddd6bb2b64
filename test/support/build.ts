import { execFileSync } from 'node:child_process';

/** The tests of the command line run what users run: the bundle. */
export default function build() {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
}
