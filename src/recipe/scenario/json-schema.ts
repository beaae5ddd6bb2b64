import * as z from 'zod';
import { isMap, type Json, without } from '../../text/json.js';
import { fileSchema, scenarioSchema } from './format.js';

/** The JSON Schema of a scenario file. */
export function scenariosJsonSchema(): Json {
  const file = fileSchema.extend({ scenarios: z.array(scenarioSchema).min(1) }).meta({ title: 'ha-recipes scenarios' });
  const generated = z.toJSONSchema(file, { target: 'draft-7', io: 'input', unrepresentable: 'any' });
  const withShortForms = (_: string, part: Json): Json =>
    isMap(part) && Array.isArray(part.short) ? { anyOf: [...part.short, without(part, 'short')] } : part;
  return JSON.parse(JSON.stringify(generated), withShortForms);
}
