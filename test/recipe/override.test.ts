import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { applyPatch, patchBetween, patchConflicts } from '../../src/recipe/override.js';

const on = { action: 'light.turn_on', data: { brightness: 1 } };
const off = { action: 'light.turn_off' };
const wait = { delay: 5 };
const base = { mode: 'single', actions: [on, wait, off] };

describe('applyPatch', () => {
  it('merges maps, patches items by their original index, and removes with null', () => {
    expect(applyPatch(base, { mode: null, actions: { 0: null, 1: { delay: 9 } }, trace: { a: 1, b: null } })).toEqual({
      actions: [{ delay: 9 }, off],
      trace: { a: 1 },
    });
    expect(base.actions).toEqual([on, { delay: 5 }, off]);
  });

  it('replaces with a list, and with $replace', () => {
    expect(applyPatch(base, { actions: [off], mode: { $replace: null } })).toEqual({ actions: [off], mode: null });
  });

  it.each(['3', '-1'])('refuses the index %s', (index) => {
    expect(() => applyPatch(base, { actions: { [index]: {} } })).toThrow(/^actions: .* the list has 3 items/);
  });
});

describe('patchBetween', () => {
  it('names only what changed', () => {
    expect(patchBetween(base, base)).toEqual({});
    expect(patchBetween(base, { actions: [on, { delay: 9 }, off] })).toEqual({
      mode: null,
      actions: { 1: { delay: 9 } },
    });
    expect(patchBetween(base, { ...base, actions: [on] })).toEqual({ actions: [on] });
  });

  it('gives a patch that applies', () => {
    const key = fc.constantFrom('a', 'b', '0', '1', '-1', '$replace');
    const { map } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(null, 1, 'x'),
        fc.array(tie('value'), { maxLength: 2 }),
        tie('map'),
      ),
      map: fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
    }));
    const property = fc.property(map, map, (a, b) => void expect(applyPatch(a, patchBetween(a, b))).toEqual(b));
    fc.assert(property, { seed: 1, numRuns: 5000 });
  });
});

describe('patchConflicts', () => {
  const brighter = { actions: { 0: { data: { brightness: 9 } } } };
  it.each([
    ['nothing changed', brighter, base.actions, []],
    ['a step is added at the end', brighter, [on, wait, off, wait], []],
    ['the step gets another setting', brighter, [{ ...on, data: { brightness: 2, transition: 1 } }, wait, off], []],
    ['a step is put in front', brighter, [wait, on, wait, off], [['actions', 0]]],
    ['a step of the same sort is put in front', brighter, [{ ...on, data: {} }, on, wait, off], [['actions', 0]]],
    ['the setting goes', brighter, [{ ...on, data: { level: 1 } }, wait, off], [['actions', 0, 'data', 'brightness']]],
    ['the step goes', { actions: { 2: null } }, [on, wait], [['actions', 2]]],
    ['a replaced list changes', { actions: [on] }, [on, off], [['actions']]],
    ['a replaced list becomes what the patch says', { actions: [on] }, [on], []],
  ])('when %s', (_, patch, actions, expected) => {
    expect(patchConflicts(patch, base, { ...base, actions })).toEqual(expected);
  });
});
