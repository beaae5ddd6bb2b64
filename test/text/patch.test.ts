import { applyPatch, createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unifiedDiff } from '../../src/text/patch.js';

const patchOf = (before, after) => unifiedDiff({ name: 'a', text: before }, { name: 'b', text: after });
const rooms = (count, key) =>
  Array.from({ length: count }, (_, i) => `room_${i}:\n${'  same: 1\n'.repeat(i % 9)}  ${key}: 1\n`).join('');

test('a patch turns any text into any other', () => {
  const line = fc.oneof(
    fc.constantFrom('a\n', 'b\n', '\n', '- a\n', '+\n'),
    fc.nat(30).map((n) => `${n}\n`),
  );
  const text = fc.tuple(fc.array(line, { maxLength: 40 }), fc.constantFrom('', 'a')).map((it) => it.flat().join(''));
  fc.assert(
    fc.property(text, text, text, (shared, before, after) => {
      const [from, to] = [before + shared + after, after + shared];
      expect(applyPatch(from, patchOf(from, to))).toBe(to);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('its hunks are the usual ones', () => {
  const [before, after] = [rooms(30, 'wait'), rooms(30, 'hold')];
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  expect(patchOf(before, after)).toBe(createTwoFilesPatch('a', 'b', before, after, undefined, undefined, options));
});

test('thousands of changes stay single lines', () => {
  expect(patchOf(rooms(5000, 'wait'), rooms(5000, 'hold')).match(/^[-+] /gm)).toHaveLength(10_000);
});
