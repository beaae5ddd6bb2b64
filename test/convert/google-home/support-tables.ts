import { ACTIONS } from '../../../src/convert/google-home/actions.js';
import { CONDITIONS } from '../../../src/convert/google-home/conditions.js';
import { EVENTS } from '../../../src/convert/google-home/events.js';
import { STARTERS } from '../../../src/convert/google-home/starters.js';
import { PRESENCE } from '../../../src/convert/google-home/states/state.js';
import { TRAITS } from '../../../src/convert/google-home/states/traits.js';
import { code, table } from '../../support/markdown.js';

function entityOf({ domain, device_class }) {
  return `${domain?.join(', ') ?? 'any'}${device_class ? ` (${device_class.join(', ')})` : ''}`;
}

/** Spellings that are accepted as a courtesy. */
const UNOFFICIAL = ['device', 'weekday', 'state', 'query'];

function typeRows(types: object, isListed: (name: string) => boolean) {
  return Object.entries(types)
    .filter(([name, type]) => typeof type !== 'string' && isListed(name))
    .map(([name, { fields, becomes }]) => [
      code([name.replace('device.command.', '')]),
      code(
        fields.filter((field) => !UNOFFICIAL.includes(field) && !(field === 'devices' && name.startsWith('device.'))),
      ),
      becomes,
    ]);
}

/** The part of docs/google-home.md that comes from the importer's tables. */
export function supportTables(): string {
  const head = ['`type`', 'Fields', 'Becomes'];
  const isGeneral = (name: string) => !/^(device|home\.state)\./.test(name);
  const states = Object.entries({ 'home.state.HomePresence': { homePresenceMode: PRESENCE }, ...TRAITS }).flatMap(
    ([trait, quantities]) =>
      typeof quantities === 'string'
        ? []
        : Object.entries(quantities).map(([path, { need, takes }]) => [
            code([trait]),
            code([path]),
            takes,
            entityOf(need),
          ]),
  );
  const events = Object.entries(EVENTS).map(([name, need]) => [
    code([name]),
    entityOf(need),
    [...new Set(need.signs)].join(', '),
  ]);
  const lacking = Object.entries({ ...STARTERS, ...ACTIONS }).filter(([, type]) => typeof type === 'string');
  return [
    table('Starters', head, typeRows(STARTERS, isGeneral)),
    table('Starters: `device.event.*`', ['Event', 'Entity', 'Found by'], events),
    table('Starters and conditions: `device.state.*`', ['Trait', '`state`', 'Compared with', 'Entity'], states),
    table('Conditions', head, typeRows(CONDITIONS, isGeneral)),
    table('Actions', head, typeRows(ACTIONS, isGeneral)),
    table(
      'Actions: `device.command.*`',
      ['Command', 'Fields beside `devices`', 'Becomes'],
      typeRows(ACTIONS, (name) => !isGeneral(name)),
    ),
    table(
      'Without a counterpart',
      ['`type`', 'Why'],
      lacking.map(([name, why]) => [code([name]), why]),
    ),
  ].join('\n');
}
