import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkCondition, checkExpressions, evaluate, referencesIn } from '../../../src/recipe/expression/index.js';
import { ProblemError } from '../../../src/text/problem.js';

const scope = { p: { level: 30, name: 'big hall', lights: ['b', 'a', 'b'], unset: null, map: { x: 1, y: 2 } } };
const computed = (expression) => evaluate(`<%= ${expression} %>`, scope);

describe('an expression', () => {
  it.each([
    ['2 * 3 % 4', 2],
    ['8 * 3 // 2 / 4', 3],
    ['7 * (3 // 2)', 7],
    ['1 + 2 * 3 ** 2 - 4', 15],
    ['2 ** 3 ** 2', 64],
    ['-7 % 3', 2],
    ['-7 // 2', -4],
    ['0 * -1', 0],
    ["'n' ~ 2 * 3", 'n6'],
    ["1 == '1'", false],
    ['[1, {"a": 2}] == [1, {"a": 2}]', true],
    ['1 < p.level <= 30', true],
    ['3 > 1 + 1 > 2', false],
    ["'yes' if [] else 'no'", 'no'],
    ["1 if {} else 2 if '' else 3", 3],
    ["p.unset or 'other'", 'other'],
    ['p.unset and p.unset.x', null],
    ["'a' in p.lights and 'z' not in p.map and 'hall' in p.name", true],
    ['p.lights[-1]', 'b'],
    ["p['le' ~ 'vel']", 30],
    ['(p.lights | sort)[0]', 'a'],
    ['[1] + [2 if False, None]', [1, null]],
    ["'a' ~ ('b' if false)", 'a'],
    ['p.nope is defined', false],
    ['p.nope.deeper | default(4)', 4],
    ['p.unset | default(4)', 4],
    ['0 | default(4)', 0],
    ['0 | default(4, true)', 4],
    ['p.unset is none and 3 is odd and 9 is divisibleby(3) and p.name is not number', true],
    ["p.lights | unique | sort | prefix('light.') | join(', ')", 'light.a, light.b'],
    ["p.lights | replace('b', 'c') | suffix('!') | upper", ['C!', 'A!', 'C!']],
    ["'a,,b' | split(',')", ['a', '', 'b']],
    ['p.name | title', 'Big Hall'],
    ["('bIG' ~ p.name) | capitalize", 'Bigbig hall'],
    ["' Küche 2! ' | slug", 'kuche_2'],
    ["(' ' ~ p.name ~ ' ') | trim", 'big hall'],
    ['p.name | cut(-4)', 'hall'],
    ["'😀' | length", 1],
    ['[1.005 | round(2), 2.5 | round, -2.5 | round, 2.1 | round(0, "ceil")]', [1.01, 3, -3, 3]],
    ["['4.7' | int, ' 1.5' | float, 'x' | int(0), -3 | abs, 120 | clamp(0, 100)]", [4, 1.5, 0, 3, 100]],
    ['[[10, 9] | min, [10, 9] | max, [10, 9] | sum, [10, 9] | first, [10, 9] | last]', [9, 10, 19, 10, 9]],
    ['[5400 | hms, 90000.25 | hms, -61 | hms]', ['01:30:00', '25:00:00.25', '-00:01:01']],
    ['3 | range + 10 | range(0, -5)', [0, 1, 2, 10, 5]],
    ["p.unset | list + 'a' | list + p.map | list", ['a', 'x', 'y']],
    ['[[1, none], 2] | flatten | select | reverse', [2, 1]],
    ["[p.map | combine({'x': 5})] | pluck('x') + p.map | values", [5, 1, 2]],
    ['p.map | items | first', ['x', 1]],
    ['p.map | tojson', '{"x":1,"y":2}'],
    ['p.level | string', '30'],
    ["'<% %>'", '<% %>'],
  ])('%s', (expression, expected) => expect(computed(expression)).toEqual(expected));

  it.each([
    ['p.levle', /`p` has no `levle`\.\n {2}Did you mean level\?/],
    ['1 if p.nope else 2', /has no `nope`/],
    ['q', /no name `q`/],
    ['p.constructor', /has no `constructor`/],
    ["p.name['len' ~ 'gth']", /is text/],
    ['p.lights[9]', /no item/],
    ['[] | first', /empty/],
    ['1 / 0', /zero/],
    ['9 ** 999', /too large/],
    ["1 + '1'", /Cannot add a number and text/],
    ["1 < '2'", /Cannot compare/],
    ["'x' | int", /does not read as a number/],
    ['p.name | lowr', /Did you mean lower/],
    ['p.name | constructor', /no filter/],
    ['p is toString', /no test/],
    ['p.name | replace(1)', /takes 2 arguments, not 1/],
    ['range(3)', /A call is not allowed/],
    ['p.name.toString()', /A call is not allowed/],
    ['r/a+/', /regular expression/],
    ['1 | round(digits=2)', /named argument/],
    ['a;b', /not a name/],
    ['1 === 1', /Compare with/],
    ['(1', /cannot be read/],
    ['', /cannot be read/],
  ])('refuses %s', (expression, message) => expect(() => computed(expression)).toThrow(message));

  it('keeps its type only where it is the whole value', () => {
    expect(evaluate('<%= p.level %>\n', scope)).toBe(30);
    expect(evaluate('<% set a = p.level %> <%= [a] %>', scope)).toEqual([30]);
    expect(evaluate(' <%= p.level %>', scope)).toBe(' 30');
    expect(evaluate('<%= p.unset %>|<%= p.lights %>|<%= true %>', scope)).toBe("|['b', 'a', 'b']|true");
  });

  it("leaves Home Assistant's Jinja, and expressions in values, alone", () => {
    const text = '{{ a }} {% if b %}{# c #}{% endif %} #} %> ';
    expect(evaluate(`${text}<%= t %>`, { t: '<%= 1 %>' })).toBe(`${text}<%= 1 %>`);
  });

  it('reports only the paths that it reads', () => {
    const read = [];
    evaluate("<% set k = 'map' %><%= p[k].x if p.level else p.name %>", scope, (path) => read.push(path.join('.')));
    expect(read).toEqual(['p.level', 'p.map.x']);
  });
});

describe('a statement', () => {
  it.each([
    ['<% if p.level > 50 %>a<% elif p.level > 20 %>b<% else %>c<% endif %>', 'b'],
    ['<% for l in p.lights %><%= loop.index %><%= l %><%= "," if not loop.last %><% endfor %>', '1b,2a,3b'],
    ["<% for l in p.lights if l == 'b' %><%= loop.index0 %>/<%= loop.length %> <% endfor %>", '0/2 1/2 '],
    ['<% for k, v in p.map %><%= k %><%= v %><% endfor %>', 'x1y2'],
    ['<% for l in p.unset %>a<% else %>empty<% endfor %>', 'empty'],
    ['<% set a = 1 %><% for i in [2] %><% set a = i %><% endfor %><%= a %>', '1'],
    ['a \n<%- if true -%>\n b <%-= 1 -%> c<% endif %>', 'ab1c'],
  ])('%s', (text, expected) => expect(evaluate(text, scope)).toBe(expected));

  it.each(['include "x"', 'extends "x"', 'import "x" as y', 'macro m()', 'raw', 'filter upper', 'asyncEach a in b'])(
    'refuses %s',
    (statement) => expect(() => evaluate(`<% ${statement} %>`, scope)).toThrow(/A statement cannot start with/),
  );
});

describe('$if and $for', () => {
  it('splices their results, but not a list from an expression', () => {
    const config = [
      '<%= [0] %>',
      { $if: 'p.level > 1', then: [1, 2] },
      { $if: '<%= p.unset %>', then: 3 },
      { $for: 'n', in: [4, '<%= p.level %>'], do: { $if: 'loop.first', then: '<%= [n, n] %>', else: '<%= n %>' } },
    ];
    expect(evaluate(config, scope)).toEqual([[0], 1, 2, 4, 4, 30]);
  });

  it('drops a key without a result, and computes keys', () => {
    const config = {
      a: { $if: false, then: 1 },
      b: '<%= 1 if false %>',
      c: { $if: false, then: 1, else: null },
      'd<%= p.level %>': { $for: 'k, v', in: 'p.map', do: { '<%= k %>': '<%= v %>' } },
    };
    expect(evaluate(config, scope)).toEqual({ c: null, d30: [{ x: 1 }, { y: 2 }] });
    expect(evaluate({ $if: false, then: 1 }, scope)).toBeUndefined();
  });

  it('refuses two keys that come to the same', () => {
    expect(() => evaluate({ a: 1, "<%= 'a' %>": 2 }, scope)).toThrow(/same text as another key/);
  });

  it('shows every fault, each once', () => {
    const config = { a: '<%= x %>', b: { $for: 'n', in: '5 | range', do: '<%= n / 0 %>' } };
    expect(() => evaluate(config, scope)).toThrow(/^a: There is no name `x`\.\n.*\nb\.do: This divides by zero\.$/);
  });
});

describe('limits', () => {
  const twice = (step) => `<% set a = ${step[0]} %>${`<% set a = ${step[1]} %>`.repeat(500)}<%= a %>`;
  it.each([
    ['nested loops', '<% for a in 999 | range %><% for b in 999 | range %><% endfor %><% endfor %>', /rounds/],
    ['a long range', '<%= 99999999999 | range %>', /rounds/],
    ['doubling text', twice(["'x'", 'a ~ a']), /value grows/],
    ['doubling lists', twice(['1', '[a, a]']), /value grows/],
    ['deepening lists', twice(['1', '[a]']), /nested/],
    ['squaring text', twice(["'xx'", "a | replace('x', a)"]), /value grows|rounds/],
    ['long separators', '<% set r = 90000 | range %><%= r | join(r | join) %>', /value grows/],
    ['long prefixes', '<% set r = 90000 | range %><%= r | prefix(r | join) %>', /value grows/],
    ['much work', '<% set r = 9000 | range %><% for a in r %><% set b = r | sum %><% endfor %>', /work through/],
    ['much output', { $for: 'a', in: '9000 | range', do: 'x'.repeat(9000) }, /output grows/],
    ['chains within chains', `<%= ${'(0 <= '.repeat(25)}1${' | int < 2) '.repeat(25)} %>`, /work through/],
    ['deep brackets', `<%= ${'('.repeat(20_000)}1${')'.repeat(20_000)} %>`, /nested/],
    ['long chains', `<%= 1${' + 1'.repeat(50_000)} %>`, /nested/],
  ])('stop %s', (_, config, message) => expect(() => evaluate(config, {})).toThrow(message));

  it('leave any text with a value or a problem', () => {
    const words = `<% <%= %> -%> if else elif endif for endfor set in is not and or p p.lights p.map .level | join sort
      default range ( ) [ ] { } , : = == < ~ + - * / % ** 1 2.5 'a' " none loop defined`.split(/\s+/);
    const soup = fc.array(fc.constantFrom(...words), { maxLength: 12 }).map((tokens) => tokens.join(' '));
    const property = fc.property(soup, fc.constantFrom('<%=', '<%'), (text, opener) => {
      const source = `${opener} ${text} %>`;
      const faults = checkExpressions(source, [], { p: 'any' });
      try {
        evaluate(source, scope);
      } catch (error) {
        return error instanceof ProblemError;
      }
      return faults.every(({ message }) => message.startsWith('There is no `'));
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('the static check', () => {
  const names = { things: ['lights'], 'old.parameters': 'any' };
  const check = (value) => checkExpressions(value, ['c'], names);

  it('accepts what is in scope', () => {
    const text = '<% set a = light %><% for b in a %><%= b ~ loop.index ~ old.parameters.x ~ things[a] %><% endfor %>';
    expect(check({ $for: 'light', in: 'things.lights', do: text })).toEqual([]);
  });

  it('finds slips in branches that would not run, and in keys', () => {
    expect(check([{ $if: false, then: '<%= things.light %>' }, { '<%= old.parameter.x %>': 1 }])).toEqual([
      { path: ['c', 0, 'then'], message: 'There is no `things.light`.', hint: 'Did you mean things.lights?' },
      {
        path: ['c', 1, '<%= old.parameter.x %>'],
        message: 'There is no `old.parameter`.',
        hint: 'Did you mean old.parameters?',
      },
    ]);
  });

  it.each([
    [{ $if: 'true', than: 1 }, /`than` cannot stand beside/],
    [{ $if: 'true' }, /needs a `then`/],
    [{ $for: 'a b', in: [], do: 1 }, /takes the name/],
    [{ $for: 'a', do: 1 }, /needs `in` and `do`/],
    [{ $else: 1 }, /no `\$else`/],
    ['<% for a in [] %><% endfor %><%= a %>', /no `a`/],
  ])('refuses %j', (value, message) => expect(check(value)[0].message).toMatch(message));

  it('takes a condition bare or marked, but not as text', () => {
    expect(checkCondition('things.lights', [], names)).toEqual([]);
    expect(checkCondition('<%= things.lights %>', [], names)).toEqual([]);
    expect(checkCondition('<%= things.lights %> == 1', [], names)[0].message).toMatch(/no text around it/);
    expect(checkCondition('{{ things.lights }}', [], names)[0].message).toMatch(/Home Assistant's Jinja/);
  });

  it('lists what a value may read', () => {
    expect(referencesIn({ $if: 'old.things.a', then: '<%= old.parameters[old.things.a].b %>' })).toEqual([
      ['old', 'things', 'a'],
      ['old', 'parameters'],
    ]);
  });
});
