import { isMap, type Json } from '../../text/json.js';

const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** The characters as they must stand between two of `quote` in Jinja. */
export function escapeQuoted(text: string, quote: string): string {
  return text.replace(/[\\'"\p{Cc}\u2028\u2029]/gu, (character) => {
    if (character === '\\' || character === quote) return `\\${character}`;
    if (character === "'" || character === '"') return character;
    return NAMED[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** Jinja source that evaluates to the value. */
export function jinjaLiteral(value: Json): string {
  if (typeof value === 'string') return `'${escapeQuoted(value, "'")}'`;
  if (Array.isArray(value)) return `[${value.map(jinjaLiteral).join(', ')}]`;
  if (!isMap(value)) return String(value ?? 'none');
  const entries = Object.entries(value).map(([key, item]) => `${jinjaLiteral(key)}: ${jinjaLiteral(item)}`);
  return `{${entries.join(', ')}}`;
}
