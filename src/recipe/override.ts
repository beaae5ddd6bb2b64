import { formatPath, isMap, type Json, type JsonMap, own, type Path, sameJson } from '../text/json.js';
import { type Problem, ProblemError } from '../text/problem.js';

/** `{$replace: value}` sets a value as it is. A merge patch alone cannot set null, which `to: null` needs. */
const REPLACE = '$replace';

function isIndex(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key);
}

function replacementIn(patch: Json): Json | undefined {
  return isMap(patch) && Object.keys(patch).length === 1 ? own(patch, REPLACE) : undefined;
}

function patchesItems(patch: JsonMap): boolean {
  return Object.keys(patch).some((key) => /^-?\d+$/.test(key));
}

function patchList(list: Json[], patch: JsonMap, path: Path, problems: Problem[]): Json[] {
  for (const key of Object.keys(patch).filter((key) => !isIndex(key) || Number(key) >= list.length)) {
    problems.push({
      subject: formatPath(path),
      message: `The override changes item ${key}, but the list has ${list.length} item${list.length === 1 ? '' : 's'}.`,
      hint: 'Items count from 0. To add one, write the whole list.',
    });
  }
  return list.flatMap((item, index) => {
    const change = own(patch, String(index));
    if (change === null) return [];
    return [change === undefined ? item : patchValue(item, change, [...path, index], problems)];
  });
}

function patchValue(base: Json | undefined, patch: Json, path: Path, problems: Problem[]): Json {
  if (!isMap(patch)) return patch;
  const replacement = replacementIn(patch);
  if (replacement !== undefined) return replacement;
  if (Array.isArray(base) && patchesItems(patch)) return patchList(base, patch, path, problems);
  const result = new Map(Object.entries(isMap(base) ? base : {}));
  for (const [key, change] of Object.entries(patch)) {
    if (change === null) result.delete(key);
    else result.set(key, patchValue(result.get(key), change, [...path, key], problems));
  }
  return Object.fromEntries(result);
}

/** A JSON merge patch, in which a map with index keys over a list patches those items. Throws a ProblemError. */
export function applyPatch(config: JsonMap, patch: JsonMap): JsonMap {
  const problems: Problem[] = [];
  const result = patchValue(config, patch, [], problems);
  if (!isMap(result)) throw new ProblemError({ message: 'An override must leave the config a map.' });
  if (problems.length > 0) throw new ProblemError(problems);
  return result;
}

function mapDifference(base: JsonMap, edited: JsonMap): JsonMap {
  const removed = Object.keys(base).filter((key) => own(edited, key) === undefined);
  const changed = Object.entries(edited).filter(([key, value]) => !sameJson(own(base, key), value));
  const patch: JsonMap = Object.fromEntries([
    ...changed.map(([key, value]) => [key, difference(own(base, key), value)]),
    ...removed.map((key) => [key, null]),
  ]);
  return replacementIn(patch) === undefined ? patch : { [REPLACE]: edited };
}

function difference(base: Json | undefined, edited: Json): Json {
  if (edited === null) return { [REPLACE]: null };
  if (Array.isArray(edited) && Array.isArray(base) && base.length === edited.length) {
    return mapDifference(Object.fromEntries(base.entries()), Object.fromEntries(edited.entries()));
  }
  if (!isMap(edited)) return edited;
  if (Array.isArray(base) && patchesItems(edited)) return { [REPLACE]: edited };
  return mapDifference(isMap(base) ? base : {}, edited);
}

/** The smallest patch that turns `base` into `edited`. */
export function patchBetween(base: JsonMap, edited: JsonMap): JsonMap {
  return mapDifference(base, edited);
}

const NAMING_KEYS = ['action', 'service', 'trigger', 'platform', 'condition', 'event', 'id'];
const SHAPING_KEYS =
  'delay wait_template wait_for_trigger choose if repeat parallel sequence variables stop scene and or not';

/** What sort of step an item is, apart from its settings. */
function sortOf(item: Json | undefined): string {
  if (!isMap(item)) return JSON.stringify(item);
  const names = NAMING_KEYS.map((key) => (typeof item[key] === 'string' ? item[key] : null));
  return JSON.stringify([names, SHAPING_KEYS.split(' ').filter((key) => Object.hasOwn(item, key))]);
}

function isSameStep(before: Json[], after: Json[], index: number): boolean {
  const [old, next] = [before[index], after[index]];
  if (sameJson(old, next)) return true;
  const sort = sortOf(old);
  if (next === undefined || sort !== sortOf(next)) return false;
  const moved = (item: Json | undefined, from: Json[], to: Json[]) =>
    to.some((candidate, i) => sameJson(candidate, item) && !sameJson(from[i], item));
  if (moved(old, before, after) || moved(next, after, before)) return false;
  // It changed in place only if the steps of its sort still stand where they stood.
  const places = (list: Json[]) => list.flatMap((item, i) => (sortOf(item) === sort ? [i] : []));
  return sameJson(places(before), places(after));
}

function conflicts(patch: Json, before: Json | undefined, after: Json | undefined, path: Path): Path[] {
  if (sameJson(before, after) || patch === null) return [];
  if (before !== undefined && after === undefined) return [path];
  const replacement = replacementIn(patch);
  if (!isMap(patch) || replacement !== undefined) {
    const hidesParts = typeof after === 'object' && after !== null;
    return hidesParts && !sameJson(replacement ?? patch, after) ? [path] : [];
  }
  if (Array.isArray(before) && patchesItems(patch)) {
    if (!Array.isArray(after)) return [path];
    return Object.entries(patch).flatMap(([key, change]) => {
      const index = Number(key);
      const at = [...path, index];
      return isSameStep(before, after, index) ? conflicts(change, before[index], after[index], at) : [at];
    });
  }
  if (!isMap(after)) return [path];
  return Object.entries(patch).flatMap(([key, change]) =>
    conflicts(change, isMap(before) ? own(before, key) : undefined, own(after, key), [...path, key]),
  );
}

/** Where a patch written for `before` would, on `after`, hit another step, lose its place or hide a change. */
export function patchConflicts(patch: JsonMap, before: JsonMap, after: JsonMap): Path[] {
  return conflicts(patch, before, after, []);
}
