import { relative, sep } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { fingerprintOf, isPartOfHome } from '../home/fingerprint.js';
import { type Home, loadHome } from '../home/load.js';
import { allSecrets } from '../home/peek.js';
import type { JsonMap } from '../text/json.js';
import type { HomeSource } from './source.js';

/** Editors and git write in several steps. */
const SETTLE_MS = 200;

/** A home in a folder on disk. */
export class FolderSource implements HomeSource {
  readonly #dir: string;
  #watcher: FSWatcher | undefined;
  #timer: NodeJS.Timeout | undefined;
  #loaded: { fingerprint: string; home: Home } | undefined;

  constructor(dir: string) {
    this.#dir = dir;
  }

  async start(onChange: () => void): Promise<void> {
    const ignored = (path: string): boolean => !isPartOfHome(relative(this.#dir, path).replaceAll(sep, '/'));
    const settle = (): void => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(onChange, SETTLE_MS);
    };
    // Should watching fail, the slow check still reads the folder.
    const watcher = watch(this.#dir, { ignored, ignoreInitial: true }).on('all', settle).on('error', settle);
    this.#watcher = watcher;
    await new Promise<void>((resolve) => watcher.once('ready', resolve));
  }

  async stop(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#watcher?.close();
  }

  // The disk is asked, not the watcher: a pass must not work from a home that a command has just changed.
  current(): Home {
    const fingerprint = fingerprintOf(this.#dir);
    if (this.#loaded?.fingerprint !== fingerprint) this.#loaded = { fingerprint, home: loadHome(this.#dir) };
    return this.#loaded.home;
  }

  secrets(): JsonMap {
    return allSecrets(this.#dir);
  }
}
