import { expect, it } from 'vitest';
import { candidatesFor, checkThing } from '../../src/recipe/thing.js';

const catalogue = {
  entities: new Map([
    [
      'cover.blind',
      { state: 'open', attributes: { device_class: 'blind', supported_features: 7, current_position: 3 } },
    ],
    ['cover.gate', { state: 'open', attributes: { device_class: 'gate', supported_features: 3 } }],
    ['cover.offline', { state: 'unavailable', attributes: { friendly_name: 'Attic' } }],
    ['cover.spare', { state: 'unavailable', attributes: {}, disabled: true }],
  ]),
  devices: new Map([['a1', { name: 'Hub' }]]),
  areas: new Map([['hall', { name: 'Hall' }]]),
};

it.each([
  [{ domain: ['light'] }, 'cover.gate', false, 'not of the domain light'],
  [{ device_class: ['blind'] }, 'cover.gate', false, 'has the device class gate'],
  [{ supported_features: [1, 4] }, 'cover.gate', false, 'lacks the supported_features 4'],
  [{ attributes: ['current_position'] }, 'cover.gate', false, 'no attribute current_position'],
  [{}, 'cover.blnd', true, 'Did you mean cover.blind?'],
  [{}, 'cover.spare', true, 'is disabled'],
  [{ type: 'device' }, 'Hub', true, 'Did you mean a1?'],
  [{ type: 'area' }, 'hal', true, 'Did you mean hall?'],
])('%j refuses %s', (thing, id, missing, reason) => {
  const found = checkThing(thing, id, catalogue);
  expect([found.missing, `${found.message} ${found.hint}`]).toEqual([missing, expect.stringContaining(reason)]);
});

it('holds nothing against an entity that is offline', () => {
  const thing = {
    domain: ['cover'],
    device_class: ['blind'],
    supported_features: [4],
    attributes: ['current_position'],
  };
  expect(checkThing(thing, 'cover.offline', catalogue)).toBeUndefined();
  expect(candidatesFor(thing, catalogue)).toEqual([
    { id: 'cover.blind', name: 'cover.blind' },
    { id: 'cover.offline', name: 'Attic' },
  ]);
});
