import fc from 'fast-check';
import { ProblemError } from '../../src/text/problem.js';

/** HA_RECIPES_FUZZ=50 runs fifty times as many inputs; the usual ones are the first of them. */
const SCALE = Number(process.env.HA_RECIPES_FUZZ ?? 1);

export const FUZZ_TIMEOUT = 60_000 * SCALE;
export const runs = (count: number) => ({ seed: 12, numRuns: count * SCALE });

/** What `work` gives, or undefined if it refuses. Every other error is a crash, and so is a problem without a place. */
export function valueOrLocated(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    requireLocated(error.problems);
    return undefined;
  }
}

export function requireLocated(problems) {
  const bad = problems.find(
    ({ at, message, hint }) => !at?.file || /\[object |\bNaN\b|\bundefined\b(?!,)/.test(message + (hint ?? '')),
  );
  if (bad) throw new Error(`This is no clear, located problem: ${JSON.stringify(bad)}`);
}

const anyIndex = fc.noBias(fc.nat(1_000_000));

/** One of `texts` with a few slips: a stretch is lost, written twice, or replaced by one of `pieces`. */
export function withSlips(texts: string[], pieces) {
  const slip = fc.tuple(anyIndex, fc.constantFrom(0, 0, 1, 2, 9, 40), fc.option(pieces, { freq: 4 }), fc.boolean());
  return fc.tuple(fc.constantFrom(...texts), fc.array(slip, { minLength: 1, maxLength: 3 })).map(([text, slips]) =>
    slips.reduce((now, [index, length, piece, twice]) => {
      const at = index % (now.length + 1);
      return now.slice(0, at) + (piece ?? now.slice(at, at + length).repeat(twice ? 2 : 0)) + now.slice(at + length);
    }, text),
  );
}

function placesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

/** One of `values` with a few parts removed, or replaced by `junk` or by another part of it. */
export function withWrongParts(values: object[], junk) {
  const change = fc.tuple(anyIndex, fc.constantFrom('junk', 'junk', 'other', 'key', 'remove'), junk, anyIndex);
  const index = fc.noBias(fc.nat(values.length - 1));
  return fc.tuple(index, fc.array(change, { minLength: 1, maxLength: 2 })).map(([chosen, changes]) => {
    const value = JSON.parse(JSON.stringify(values[chosen]));
    for (const [index, how, wrong, otherIndex] of changes) {
      const places = placesIn(value);
      const [[parent, key], [other, otherKey]] = [index, otherIndex].map((it) => places[it % places.length]);
      const part = structuredClone(how === 'junk' ? wrong : other[otherKey]);
      if (how !== 'remove') parent[how === 'key' && !Array.isArray(parent) ? otherKey : key] = part;
      else if (Array.isArray(parent)) parent.splice(Number(key), 1);
      else delete parent[key];
    }
    return value;
  });
}

export const JUNK = fc.constantFrom(
  ...[null, true, 0, -1, 1.5, 1e21, '', ' ', 'on', '25:61', '-5min', 'constructor', '__proto__', 'toString', 'é😀'],
  ...['{{ x', '<%= none %>', '<%= [] %>', '<%= {} %>', '<%= parameters %>', '<%= 1 if false %>', '<%', "it's"],
  ...[[], [null], [[]], ['a', 1], {}, { a: null }, { $if: false, else: [] }, { area: 'x' }],
);
