import { expect, test } from 'vitest';
import { matchPattern } from '../../../src/recipe/parameters/pattern.js';

const ENDLESS = `${'a'.repeat(60)}!`;

test('a slow pattern is given up for the rest of a load, and spoils neither others nor the next load', async () => {
  expect(matchPattern('(a+)+', ENDLESS)).toBe('too slow');
  expect(matchPattern('(a+)+', 'aa')).toBe('too slow');
  expect(matchPattern('a+', 'aa')).toBe(true);
  await Promise.resolve();
  expect(matchPattern('(a+)+', 'aa')).toBe(true);
});

test('many slow patterns share one allowance', () => {
  const answers = Array.from({ length: 1000 }, (_, index) => matchPattern(`(a+)+x{${index}}`, ENDLESS));
  expect(answers[0]).toBe('too slow');
  expect(new Set(answers.slice(7))).toEqual(new Set(['no time left']));
});

test('quick matches never use the time up', () => {
  const answers = Array.from({ length: 2000 }, (_, index) => matchPattern('\\d+', String(index)));
  expect(new Set(answers)).toEqual(new Set([true]));
});
