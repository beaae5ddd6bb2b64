import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../support/fuzz.js';
import { useHass } from '../support/hass.js';
import { TestHome } from '../support/home.js';
import { flagsFor, ROUTES } from '../support/objects.js';
import { trickyText } from '../text/arbitrary.js';
import { renderValue } from './rendering.js';

const hass = useHass();
const T = '<%= parameters.t %>';

const MARKS = ['{', '}', '{{', '}}', '{%', '%}', '{#', '#}', '%', '#', '-', "'", '"', '\\', ' ', '\n', '{% endraw %}'];
const marked = fc
  .array(fc.oneof(fc.constantFrom(...MARKS), trickyText), { maxLength: 4 })
  .map((parts) => parts.join(''));

/** Pieces of a template, each with what it prints. */
const PIECES = [
  [T, (t) => t],
  [`{{ ${T} }}`, (t) => t],
  [`{{${T}~${T}}}`, (t) => t + t],
  [`{{ "}}${T}'" }}`, (t) => `}}${t}'`],
  [`{{ 'a' '${T}\\\\' }}`, (t) => `a${t}\\`],
  [`{{ {${T}: [${T}]}[${T}][0] }}`, (t) => t],
  [`{% set v %}${T}{% endset %}{{ v }}`, (t) => t],
  [`{% for c in ${T} -%} {{ c }} {%- endfor %}`, (t) => t],
  [`{% if ${T} is string -%}${T}{%- endif %}`, (t) => t],
  [`{% raw -%}${T}{%- endraw %}`, (t) => t],
  [`{%raw%}{{${T}{%endraw%}`, (t) => `{{${t}`],
  [`{# "${T} #}`, () => ''],
  [`{${T}|`, (t) => `{${t}|`],
  [`<%= [parameters.t, "'"] | join %>`, (t) => `${t}'`],
  [`{{ <%= [parameters.t] | tojson %> | from_json | first }}`, (t) => t],
  ["'", () => "'"],
  ['"}}', () => '"}}'],
];

test('text stays text in any sequence of contexts', async () => {
  const cases = fc.sample(
    fc.tuple(fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 4 }), marked),
    runs(1000),
  );
  for (let start = 0; start < cases.length; start += 250) {
    const some = cases.slice(start, start + 250);
    // The frame keeps Home Assistant from stripping a result, and from reading it as a Python value.
    const values = some.map(([pieces, t]) => renderValue(`<|${pieces.map(([source]) => source).join('')}|>`, { t }));
    const sequence = [{ variables: { result: { values } } }, { stop: '', response_variable: 'result' }];
    const { response } = await hass.ws('execute_script', { sequence });
    expect(response.values).toEqual(some.map(([pieces, t]) => `<|${pieces.map(([, prints]) => prints(t)).join('')}|>`));
  }
});

const FRAMED = `<${T}>`;
const answering = (value) => [{ variables: { said: value } }, { stop: '', response_variable: 'said' }];
const ECHO = `blueprint: {name: Echo, domain: script, input: {text: }}
sequence: [{variables: {said: {text: !input text}}}, {stop: '', response_variable: said}]`;
const SAY = {
  id: 'say',
  version: 1,
  parameters: { t: { type: 'string' } },
  creates: {
    echo: { kind: 'blueprint', file: 'echo.yaml' },
    direct: { kind: 'script', config: { alias: FRAMED, sequence: answering({ text: FRAMED }) } },
    passed: { kind: 'script', config: { use_blueprint: { path: '<%= created.echo %>', input: { text: FRAMED } } } },
    pick: { kind: 'input_select', config: { name: FRAMED, options: [FRAMED] } },
    shown: { kind: 'template.sensor', config: { name: FRAMED, state: FRAMED } },
  },
};

test.each(ROUTES)('text goes from a file into each kind of object as it is, by the %s route', async (route) => {
  const texts = [
    '123',
    '0120',
    "it's {{ 6 * 7 }}",
    '!secret a',
    'a\0b\x85c\u2028d\r\n\ufeff😀',
    MARKS.join(''),
    '<%= 1 %>: #',
  ];
  const home = new TestHome(hass, { flags: flagsFor(hass, route) });
  const recipe = `say-${route}`;
  const instances = texts.map((t, i) => [`${route}_${i}`, { recipe, version: 1, parameters: { t } }]);
  home.write('recipes/say.yaml', { ...SAY, id: recipe }).write('recipes/echo.yaml', ECHO);
  home.write('instances/all.json', JSON.stringify(Object.fromEntries(instances)));
  await home.ok('reconcile');
  await home.ok('plan', '--check');

  const answer = async (service) =>
    (await hass.ws('call_service', { domain: 'script', service, return_response: true })).response.text;
  for (const [id, { parameters }] of instances) {
    const [script, pick, shown] = await Promise.all(
      [`script.${id}_direct`, `input_select.${id}_pick`, `sensor.${id}_shown`].map((it) => hass.state(it)),
    );
    const names = [script, pick, shown].map(({ attributes }) => attributes.friendly_name);
    const seen = [await answer(`${id}_direct`), await answer(`${id}_passed`), pick.state, shown.state, ...names];
    expect(seen).toEqual(seen.map(() => `<${parameters.t}>`));
  }
});
