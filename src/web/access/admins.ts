import * as z from 'zod';
import type { Hass } from '../../hass/connection.js';
import { Refusal } from './gate.js';

/** How long somebody who is no longer an administrator can still get in. */
const FRESH_MS = 2000;

const usersSchema = z.array(
  z.object({
    id: z.string(),
    name: z.string().nullable(),
    is_owner: z.boolean(),
    is_active: z.boolean(),
    group_ids: z.array(z.string()),
  }),
);

/** Asks Home Assistant who its administrators are. */
export class Admins {
  readonly #hass: () => Hass;
  #asked: { at: number; users: Promise<z.infer<typeof usersSchema>> } | undefined;

  constructor(hass: () => Hass) {
    this.#hass = hass;
  }

  /** Throws a Refusal unless the user is an active administrator. */
  async nameOf(userId: string): Promise<string> {
    if (!this.#asked || performance.now() - this.#asked.at > FRESH_MS)
      this.#asked = { at: performance.now(), users: this.#hass().ask(usersSchema, 'config/auth/list') };
    const user = (await this.#asked.users).find(({ id }) => id === userId);
    if (user?.is_active && (user.is_owner || user.group_ids.includes('system-admin'))) return user.name ?? '';
    throw new Refusal(403, {
      message: 'Only administrators of Home Assistant can use this app.',
      hint: 'An administrator can make you one under Settings → People.',
    });
  }
}
