import { expect, it } from 'vitest';
import { expandBlueprint, parseBlueprint } from '../../src/recipe/blueprint.js';

const text = `blueprint:
  name: Wait
  domain: script
  input:
    time:
    more:
      collapsed: true
      input:
        word: {default: on}
sequence: [{delay: !input time}, {stop: !input word}]
mode: single
`;

it('flattens sections, and reads values as Home Assistant does', () => {
  expect(parseBlueprint(text, 'wait.yaml').inputs).toEqual({
    time: { path: ['blueprint', 'input', 'time'] },
    word: { path: ['blueprint', 'input', 'more', 'input', 'word'], section: 'more', default: true },
  });
});

it("fills in inputs and defaults, under the config's own keys", () => {
  const blueprint = parseBlueprint(text, 'wait.yaml');
  expect(expandBlueprint(blueprint, { mode: 'queued', use_blueprint: { path: 'a', input: { time: 5 } } })).toEqual({
    sequence: [{ delay: 5 }, { stop: true }],
    mode: 'queued',
  });
  expect(() => expandBlueprint(blueprint, { use_blueprint: { path: 'a' } })).toThrow(/needs the input time/);
});

it.each([
  ['blueprint:', 'print:', /This is not a blueprint/],
  ['domain: script', 'domain: scene', /wait\.yaml:3:.*domain must be/],
  ['name: Wait', 'nam: Wait', /wait\.yaml:2:.*Did you mean name.*has no name/s],
  ['!input time', '!input tim', /wait\.yaml:10:.*no input tim\.\n {2}Did you mean time/],
  [
    'domain: script',
    'domain: automation\ntrigger: []\ntriggers: []\nrest:',
    /wait\.yaml:4:.*both trigger and triggers/,
  ],
  ['word: {', 'time: {', /wait\.yaml:9:.*declared twice/],
])('refuses %s as %s', (good, bad, message) => {
  expect(() => parseBlueprint(text.replace(good, bad), 'wait.yaml')).toThrow(message);
});
