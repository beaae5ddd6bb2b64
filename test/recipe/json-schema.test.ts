import { expect, it } from 'vitest';
import * as z from 'zod';
import { jsonSchemas } from '../../src/recipe/json-schema.js';
import { CREATES, recipe } from './language.js';

const schemas = jsonSchemas();
const fits = (schema, value) => z.fromJSONSchema(schema).safeParse(value).success;
const lamp = (fields) => ({ id: 'lamp', version: 2, creates: CREATES, ...fields });

it('takes the spellings that the parser takes', () => {
  const fields = {
    $schema: 'recipe.schema.json',
    version: '2',
    changes: { 2: 'New.' },
    things: { any: null, '2 lamps': { domain: ['light'], multiple: 'yes', supported_features: '4' } },
    parameters: {
      hold: { type: 'duration', min: '10s', max: { hours: 1 }, options: [60, { value: '2min', label: 'Long' }] },
      free: { type: 'selector', default: null },
    },
    migrations: [
      { from: '1-1', was: { wait: { type: 'integer' }, lamp: { domain: 'light' } }, drop: { things: ['lamp'] } },
    ],
  };
  expect(recipe(2, fields).version).toBe(2);
  expect(fits(schemas.recipe, lamp(fields))).toBe(true);
  const hall = { recipe: 'lamp', version: '1', pin: 'on', things: { a: ['light.a'] }, parameters: null };
  expect(fits(schemas.instances, { $schema: 'instances.schema.json', hall })).toBe(true);
});

it('refuses unknown keys, types and kinds', () => {
  for (const fields of [
    { nmae: 'a' },
    { parameters: { a: { type: 'colour' } } },
    { creates: { a: { kind: 'lamp' } } },
  ]) {
    expect(fits(schemas.recipe, lamp(fields))).toBe(false);
  }
  expect(fits(schemas.instances, { hall: { recipe: 'lamp' } })).toBe(false);
});

it('describes each key of a recipe and of an instance', () => {
  const instance = schemas.instances.anyOf[0].additionalProperties;
  for (const { properties } of [schemas.recipe, instance]) {
    expect(Object.keys(properties).filter((key) => !properties[key].description)).toEqual([]);
  }
});
