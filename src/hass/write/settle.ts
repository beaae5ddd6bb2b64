import { masking } from '../../text/difference.js';
import { digest, type JsonMap, sameJson } from '../../text/json.js';
import { adapterFor } from '../kinds/index.js';
import { tagFields, updateEntry } from '../registry.js';
import { RefusalError } from '../server.js';
import { giveBack } from './belongings.js';
import { type Move, type Placed, selfOf, type Workbench } from './move.js';
import { type Verdict, verify } from './verify.js';

/** Why each of these moves failed. */
export type Failures = Map<Move, string>;

/** Finishes objects that have been written: waits until they have loaded, then gives each its entity id and tag. */
export async function settle(bench: Workbench, moves: Move[]): Promise<Failures> {
  const written = moves.filter((move): move is Move & { now: Placed } => move.now !== undefined);
  const verdicts = await verify(bench, written);
  if (written.length > 1) await bench.registry.rest();
  const failures: Failures = new Map();
  const attempt = async (move: Move & { now: Placed }): Promise<void> => {
    const verdict = verdicts.get(move);
    failures.delete(move);
    try {
      if (verdict?.loaded) await stamp(bench, move, verdict);
      else failures.set(move, verdict?.reason ?? 'Home Assistant did not load it.');
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      failures.set(move, `It cannot become ${move.now.address}: ${error.message}`);
    }
  };
  await Promise.all(written.map(attempt));
  // One new object can be born under the id that another wants, and has left it by now.
  if (written.length > 1) await Promise.all(written.filter((move) => failures.has(move)).map(attempt));
  return failures;
}

async function stamp(
  { hass, cloakroom }: Workbench,
  move: Move & { now: Placed },
  { entry, form, stamp }: Verdict & { loaded: true },
): Promise<void> {
  const { kind, config, address, route, tag, hidden } = move.now;
  const measured =
    tag && form && move.now.form && !sameJson(form, move.now.form) ? { digest: digest(masking(form, tag.masked)) } : {};
  const own = route === 'api' ? adapterFor(kind).registryFields?.(config) : undefined;
  const hiding: JsonMap = hidden && !move.from ? { hidden_by: 'user' } : {};
  move.now = { ...move.now, tag: tag && { ...tag, ...measured, self: selfOf(move.now), stamp } };
  const fields: JsonMap = { ...hiding, ...own, ...tagFields(move.now.tag) };
  await updateEntry(
    hass,
    entry.entity_id,
    entry.entity_id === address ? fields : { ...fields, new_entity_id: address },
  );
  if (!move.belongings) return;
  const { icon, ...rest } = move.belongings.fields;
  await giveBack(hass, address, { ...move.belongings, fields: own || icon === undefined ? rest : { ...rest, icon } });
  await cloakroom.forget(address);
}

/** Changes only the registry entry of an object that is as it should be. */
export async function retag({ hass }: Workbench, move: Move): Promise<void> {
  const { now, to } = move;
  if (!now || !to) return;
  await updateEntry(hass, now.address, {
    ...tagFields(to.tag),
    ...(now.address === to.address ? {} : { new_entity_id: to.address }),
  });
  move.now = to;
}
