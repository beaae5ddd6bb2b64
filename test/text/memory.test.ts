import { expect, test } from 'vitest';
import { TestHome } from '../support/home.js';

const script = (value) => ({ run: { kind: 'script', config: { sequence: [], variables: { value } } } });
const many = (count, more = {}) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`one_${i}`, { recipe: 'big', version: 1, ...more }]));

async function validateInLittleMemory(home) {
  const { code, text } = await home.start(['validate'], { NODE_OPTIONS: '--max-old-space-size=64' }).ended;
  return `${code} ${text}`;
}

test('a usual home fits', async () => {
  const home = new TestHome().single('big', script(1)).write('instances/many.yaml', many(300));
  expect(await validateInLittleMemory(home)).toMatch(/^0 Valid: 301 instances/);
});

test('a file that would not fit is refused before it is parsed', async () => {
  const home = new TestHome().write('instances/a.yaml', `a: &a [${'{},'.repeat(1_000_000)}]`);
  expect(await validateInLittleMemory(home)).toMatch(
    /^1 error: instances\/a.yaml .*words and marks[\s\S]*max-old-space/,
  );
});

test('files that fit one by one are refused together', async () => {
  const home = new TestHome().single('big', script(1));
  for (let i = 0; i < 40; i++) home.write(`instances/${i}.yaml`, `a${i}: {overrides: [${'{},'.repeat(30_000)}]}`);
  expect(await validateInLittleMemory(home)).toMatch(/^1 error: This home needs more memory than the 64 MB/);
});

test('so are instances that render one by one', async () => {
  const home = new TestHome().single('big', script({ $for: 'a', in: '9000 | range', do: [{ a: [1] }] }));
  expect(await validateInLittleMemory(home.write('instances/many.yaml', many(500)))).toMatch(
    /^1 error: This home needs more memory/,
  );
});
