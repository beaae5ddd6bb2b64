import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expandBlueprint, parseBlueprint } from '../../src/recipe/blueprint.js';
import { evaluate } from '../../src/recipe/expression/index.js';
import { eventually, useHass } from '../support/hass.js';
import { renderConfig, renderValue } from './rendering.js';

const hass = useHass();
const T = '<%= parameters.t %>';

const AWKWARD = ['{', '}', '{{', '}}', '{%', '%}', '{#', '#}', '%', '#', '-', "'", '"', '\\', '\\n', '\\x', ' ', '\n'];
const RARE = ['\r', '\r\n', '\t', '\0', '\x1c', '\x85', '\u2028', 'é', '😀', '1', 'endraw', '{% endraw %}', '<%= 1 %>'];
const texts = fc
  .array(
    fc.oneof(
      fc.constantFrom(...AWKWARD),
      fc.constantFrom(...AWKWARD, ...RARE),
      fc.string({ unit: 'binary', maxLength: 2 }),
    ),
    {
      maxLength: 6,
    },
  )
  .map((parts) => parts.join(''));

/** Has Home Assistant run a script that returns these values, and gives what it made of them. */
async function throughScript(values) {
  const sequence = [{ variables: { result: { values } } }, { stop: '', response_variable: 'result' }];
  return (await hass.ws('execute_script', { sequence })).response.values;
}

describe("a user's text comes out of Home Assistant as it went in", () => {
  it.each([
    ['in plain text', T, (t) => t],
    ['twice in a row', T + T, (t) => t + t],
    ['between braces', `{${T}{ ${T}% ${T}#`, (t) => `{${t}{ ${t}% ${t}#`],
    ['between tags that trim', `{{ 1 -}}${T}{%- if true %}${T}{% endif %}`, (t) => `1${t}${t}`],
    ['in an expression', `{{${T}}}`, (t) => t],
    ['after a map and a string that hold closers', `{{ {'a': {'b': "}}'"}}.a.b ~ ${T} }}${T}`, (t) => `}}'${t}${t}`],
    ['in a statement', `{% set a = ${T} if 7 % 4 else 0 %}{{ a }}`, (t) => t],
    ['in single quotes', `{{ '\\'${T}' }}`, (t) => `'${t}`],
    ['in double quotes', `{{ "'${T}" }}`, (t) => `'${t}`],
    ['after a backslash', `{{ '\\${T}' }}`, (t) => `\\${t}`],
    ['in a comment', `{# ' #${T}} #}${T}`, (t) => `${t}`],
    ['in a raw block', `{% raw %}{{ '{${T} {% ${T} %}{% endraw %}${T}`, (t) => `{{ '{${t} {% ${t} %}${t}`],
    ['in a list in a map', "{{ <%= {'k': [parameters.t]} %>.k[0] }}", (t) => t],
    ['as a key', '{{ <%= {(parameters.t): 1} %> | first }}', (t) => t],
    ['through set and for', '<% set a = [parameters.t] %><% for b in a %><%= b %><% endfor %>', (t) => t],
    [
      'through filters',
      `<%= parameters.t | split('-') | prefix('{{ 1 }}') | join('-') | replace('%', '!') %>`,
      (t) => `1${t.replaceAll('-', '-1').replaceAll('%', '!')}`,
    ],
    ['cut up and joined', '<%= parameters.t | cut(0, 2) ~ parameters.t | cut(2) %>', (t) => t],
    ["in the author's Jinja", `<%= "{{ '" ~ parameters.t ~ "' ~ " ~ parameters.t ~ " }}" %>`, (t) => t + t],
    ['as the name', '<%= instance.name %>', (t) => t],
  ])('%s', async (_, source, expected) => {
    const samples = fc.sample(texts, { seed: 7, numRuns: 300 });
    // Home Assistant strips a result and reads it as a Python value if it can; the frame prevents both.
    const values = samples.map((t) => renderValue(`<|${source}|>`, { t }, { name: t }));
    expect(await throughScript(values)).toEqual(samples.map((t) => `<|${expected(t)}|>`));
  });

  it('as a whole value, nested and through $for', async () => {
    const samples = fc.sample(texts, { seed: 8, numRuns: 300 }).map((t) => `|${t}|`);
    const config = {
      $for: 'item',
      in: 'parameters.t',
      do: { whole: '<%= item %>', nested: '<%= {(item): [item]} %>' },
    };
    const result = await throughScript(renderValue(config, { t: samples }));
    expect(result).toEqual(samples.map((t) => ({ whole: t, nested: { [t]: [t] } })));
  });

  const name = "it's {{ 6 * 7 }}";

  it("in an automation's alias, trigger and action", async () => {
    const N = '<%= instance.name %>';
    const config = {
      alias: N,
      triggers: [{ trigger: 'state', entity_id: 'sensor.word', to: N, id: N }],
      conditions: [{ condition: 'state', entity_id: 'sensor.word', state: N }],
      actions: [{ event: 'said', event_data: { name: N, id: '{{ trigger.id }}' } }],
    };
    const events = await hass.events('said');
    await hass.rest('POST', 'config/automation/config/say', renderConfig('automation', config, { name }));
    await eventually(async () => expect((await hass.state('automation.it_s_6_7')).attributes.friendly_name).toBe(name));
    await hass.setState('sensor.word', name);
    await eventually(() => expect(events.map(({ data }) => data)).toEqual([{ name, id: name }]));
  });

  it("in a template entity's name and state", async () => {
    const config = renderConfig(
      'template.sensor',
      { name: '<%= instance.name %>', state: '<%= instance.name %>' },
      { name },
    );
    const { flow_id } = (await hass.rest('POST', 'config/config_entries/flow', { handler: 'template' })).body;
    await hass.rest('POST', `config/config_entries/flow/${flow_id}`, { next_step_id: 'sensor' });
    await hass.rest('POST', `config/config_entries/flow/${flow_id}`, config);
    await eventually(async () =>
      expect(await hass.state('sensor.it_s_6_7')).toMatchObject({ state: name, attributes: { friendly_name: name } }),
    );
  });
});

it("groups arithmetic as Home Assistant's Jinja does", async () => {
  const step = fc.tuple(
    fc.constantFrom('+', '-', '*', '/', '//', '%'),
    fc.constantFrom(1, 2, 4, -2, '2 ** 3', '(1 - 5)'),
  );
  const sums = fc
    .sample(fc.array(step, { minLength: 2, maxLength: 6 }), { seed: 9, numRuns: 300 })
    .map((steps) => `7 ${steps.flat().join(' ')}`);
  const theirs = await throughScript(sums.map((sum) => `{{ [${sum}] }}`));
  expect(sums.map((sum) => evaluate(`<%= ${sum} %>`, {}))).toEqual(theirs.map(([value]) => value + 0));
});

describe('a blueprint expands as in Home Assistant', () => {
  async function expectSameExpansion(text, path, input) {
    const blueprint = parseBlueprint(text, path);
    const { domain } = blueprint;
    const given = input(blueprint);
    await hass.ws('blueprint/save', { domain, path, yaml: text, allow_override: true });
    const { substituted_config } = await hass.ws('blueprint/substitute', { domain, path, input: given });
    expect(expandBlueprint(blueprint, { use_blueprint: { path, input: given } }), path).toEqual(substituted_config);
  }

  it('with sections and hidden inputs', async (context) => {
    const text = `
blueprint:
  name: Hidden
  domain: script
  input:
    style: {default: short}
    long:
      visible: {field: style, value: long}
      input: {word: {default: none given}, other: {name: Other}}
    last: {default: 1, visible: {field: other, operator: exists}}
variables: {all: [!input style, !input word, !input other, !input last]}
sequence: []
`;
    const probe = hass.ws('blueprint/save', { domain: 'script', path: 'hidden.yaml', yaml: text });
    if (
      await probe.then(
        () => false,
        ({ message }) => message.includes('visible'),
      )
    ) {
      context.skip('This Home Assistant has no hidden inputs.');
    }
    for (const style of ['short', 'long']) {
      await expectSameExpansion(text, 'hidden.yaml', () => ({ style, word: 'a', other: 'b', last: 2 }));
    }
  });

  it('for real blueprints', async (context) => {
    const corpus = process.env.HA_RECIPES_CORPUS;
    if (!corpus) context.skip('HA_RECIPES_CORPUS is not set.');
    const files = readdirSync(join(corpus, 'blueprints')).filter((file) => file.endsWith('.yaml'));
    expect(files).not.toEqual([]);
    const required = ({ inputs }) =>
      Object.fromEntries(Object.keys(inputs).flatMap((key) => ('default' in inputs[key] ? [] : [[key, `for ${key}`]])));
    for (const file of files)
      await expectSameExpansion(readFileSync(join(corpus, 'blueprints', file), 'utf8'), file, required);
  });
});
