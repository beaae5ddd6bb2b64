import { LOAD_LIMITS } from '../../../src/convert/esphome/config/load.js';
import { CALLS, METHODS } from '../../../src/convert/esphome/lambda/effects.js';
import { FUNCTIONS, TEXT_METHODS } from '../../../src/convert/esphome/lambda/functions.js';
import { CLOCK, MEMBERS } from '../../../src/convert/esphome/lambda/members.js';
import { OPERATORS } from '../../../src/convert/esphome/lambda/operators.js';
import { LONGEST_LAMBDA } from '../../../src/convert/esphome/lambda/tokens.js';
import { TYPE_NAMES } from '../../../src/convert/esphome/lambda/type.js';
import { LANGUAGE } from '../../../src/convert/esphome/language.js';
import { TRIGGERS } from '../../../src/convert/esphome/triggers/index.js';
import { formatCount } from '../../../src/text/limits.js';
import { code, table } from '../../support/markdown.js';

/** Words that become the same share a row. */
function rowsOf(words: object) {
  const names = new Map<string, string[]>();
  for (const [name, { becomes }] of Object.entries(words)) names.set(becomes, [...(names.get(becomes) ?? []), name]);
  return [...names].map(([becomes, all]) => [code(all), becomes]);
}

function effectsOf(section: string): string[] {
  const calls = Object.keys(CALLS[section] ?? {}).map((name) => `${name}().set_….perform()`);
  return [...(METHODS[section] ?? []).map((name) => `${name}()`), ...calls];
}

/** The part of docs/esphome.md that comes from the importer's tables. */
export function supportTables(): string {
  const triggers = Object.entries(TRIGGERS).flatMap(([section, all]) =>
    rowsOf(all).map((row) => [code([section]), ...row]),
  );
  const sections = [...new Set([MEMBERS, METHODS, CALLS].flatMap(Object.keys))];
  const members = sections.map((it) => [code([it]), code(Object.keys(MEMBERS[it] ?? {})), code(effectsOf(it))]);
  const { files, includes, values } = LOAD_LIMITS;
  return [
    table('Triggers', ['Section', 'Trigger', 'Becomes'], triggers),
    table('Conditions', ['Condition', 'Becomes'], rowsOf(LANGUAGE.conditions)),
    table('Actions', ['Action', 'Becomes'], rowsOf(LANGUAGE.actions)),
    table('In a lambda: after `id(x).`', ['Section', 'Reads', 'Does'], members),
    table(
      'In a lambda: the rest',
      ['What', 'Supported'],
      [
        ['Operators', code(OPERATORS)],
        ['Types', code(TYPE_NAMES)],
        ['Functions', code([...Object.keys(FUNCTIONS), 'str_sprintf'])],
        ['Of a text', code(Object.keys(TEXT_METHODS).map((name) => `${name}()`))],
        ['After `id(clock).now().`', code(Object.keys(CLOCK))],
      ],
    ),
    table(
      'Limits',
      ['What', 'At most'],
      [
        ['Included files', `${files}, ${includes} deep`],
        ['Values, with includes filled in', formatCount(values)],
        ['Characters of one lambda', formatCount(LONGEST_LAMBDA)],
      ],
    ),
  ].join('\n');
}
