import type { JsonMap } from '../../../text/json.js';
import type { Expression } from './parse-expression.js';
import { field, plainText, type Value } from './value.js';

const LEVELS = new Map(
  Object.entries({ E: 'error', W: 'warning', I: 'info', CONFIG: 'info', D: 'debug', V: 'debug', VV: 'debug' }),
);

/** The level of `ESP_LOGD(…)` and its like. */
export function logLevelOf(expression: Expression): string | undefined {
  return expression.kind === 'call' && expression.name.startsWith('ESP_LOG')
    ? LEVELS.get(expression.name.slice(7))
    : undefined;
}

export function logStep(message: Value, level: string, tag: string): JsonMap {
  return { action: 'system_log.write', data: { message: field(message), level, logger: plainText(`esphome.${tag}`) } };
}
