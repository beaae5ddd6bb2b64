import { readDocument } from '../text/document.js';
import { readText } from '../text/file.js';
import { isMap, type Json, type JsonMap } from '../text/json.js';
import { type Problem, ProblemError } from '../text/problem.js';
import type { Folder } from './folder.js';

export const SECRETS_FILE = 'secrets.yaml';

export function refersToSecret(value: Json | undefined): boolean {
  if (Array.isArray(value)) return value.some(refersToSecret);
  return isMap(value) && (Object.hasOwn(value, '!secret') || Object.values(value).some(refersToSecret));
}

/** With `secretsFile`, the home's own secrets.yaml is not read. Throws a ProblemError. */
export function loadSecrets(folder: Folder, secretsFile: string | undefined): JsonMap {
  if (secretsFile !== undefined) return parseSecrets(readText(secretsFile).text, secretsFile);
  return folder.has(SECRETS_FILE) ? parseSecrets(folder.read(SECRETS_FILE), SECRETS_FILE) : {};
}

function parseSecrets(text: string, file: string): JsonMap {
  let value: Json;
  try {
    value = readDocument(text, file, { dialect: 'instance' }).value ?? {};
  } catch (error) {
    throw error instanceof ProblemError ? new ProblemError(error.problems.map(withoutContent)) : error;
  }
  if (isMap(value)) return value;
  throw new ProblemError(withoutContent({ at: { file }, message: '' }));
}

/** A parser's message may quote the text, so only the place is kept. */
function withoutContent({ at }: Problem): Problem {
  return {
    at,
    message: 'The secrets cannot be read here.',
    hint: `Write each as name: 'value', in quotes, on a line of its own with no tab before it, and use each name once.`,
  };
}
