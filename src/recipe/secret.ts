import { isMap, type Json, type JsonMap, mapValues, own, type Path } from '../text/json.js';

/** The name of the secret, if `value` is a reference to one. */
export function secretName(value: Json | undefined): string | undefined {
  if (!isMap(value) || !Object.hasOwn(value, '!secret') || Object.keys(value).length !== 1) return undefined;
  return String(value['!secret']);
}

export function secretsIn(value: Json, path: Path = []): { name: string; path: Path }[] {
  const name = secretName(value);
  if (name !== undefined) return [{ name, path }];
  if (Array.isArray(value)) return value.flatMap((item, index) => secretsIn(item, [...path, index]));
  return isMap(value) ? Object.entries(value).flatMap(([key, item]) => secretsIn(item, [...path, key])) : [];
}

export function resolveSecrets(value: Json, secrets: JsonMap): Json {
  const name = secretName(value);
  if (name !== undefined) return own(secrets, name) ?? null;
  if (Array.isArray(value)) return value.map((item) => resolveSecrets(item, secrets));
  return isMap(value) ? mapValues(value, (item) => resolveSecrets(item, secrets)) : value;
}
