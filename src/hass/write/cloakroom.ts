import * as z from 'zod';
import { type Hass, jsonMap } from '../connection.js';
import { unlessRefused } from '../server.js';
import { getData, setData } from '../system-data.js';
import { type Belongings, giveBack } from './belongings.js';

const schema = z.object({
  entities: z.record(
    z.string(),
    z.object({ fields: jsonMap, options: z.array(z.tuple([z.string(), jsonMap])), switchedOff: z.boolean() }),
  ),
});

/** Holds an entity's belongings in Home Assistant while the entity is replaced, so that a crash cannot lose them. */
export class Cloakroom {
  readonly #hass: Hass;
  readonly #key: string;
  #held: Promise<Map<string, Belongings>> | undefined;

  constructor(hass: Hass, owner: string) {
    this.#hass = hass;
    this.#key = `ha_recipes/${owner}/belongings`;
  }

  /** What it holds for this entity already came first: the entity may be a bare one that a crash left. */
  async handIn(entityId: string, belongings: Belongings): Promise<Belongings> {
    const held = await this.#open();
    const earlier = held.get(entityId);
    if (!earlier) await this.#save(held.set(entityId, belongings));
    return earlier ?? belongings;
  }

  async forget(entityId: string): Promise<void> {
    const held = await this.#open();
    if (held.delete(entityId)) await this.#save(held);
  }

  /** Gives back what an earlier run left here. `wanted` are the entity ids of the home. */
  async clear(wanted: ReadonlySet<string>): Promise<void> {
    for (const [entityId, belongings] of await this.#open()) {
      const done = async (): Promise<boolean> => {
        await giveBack(this.#hass, entityId, belongings);
        return true;
      };
      if (!wanted.has(entityId) || (await unlessRefused(done(), 'not_found'))) await this.forget(entityId);
    }
  }

  #open(): Promise<Map<string, Belongings>> {
    this.#held ??= getData(this.#hass, this.#key, schema).then((data) => new Map(Object.entries(data?.entities ?? {})));
    return this.#held;
  }

  #save(held: Map<string, Belongings>): Promise<void> {
    return setData(this.#hass, this.#key, held.size > 0 ? { entities: Object.fromEntries(held) } : undefined);
  }
}
