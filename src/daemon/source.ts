import type { Home } from '../home/load.js';
import type { JsonMap } from '../text/json.js';

/** Where the daemon's home comes from. */
export interface HomeSource {
  /** `onChange` says that `current` may now give something else. */
  start(onChange: () => void): Promise<void>;
  stop(): Promise<void>;
  /** The home as it is now, problems and all. It is the same object for as long as nothing has changed. */
  current(): Home;
  /** All secrets, for enforcing what Home Assistant remembers while the home cannot be used. */
  secrets(): JsonMap;
}
