import type { Value } from '../lambda/value.js';

/** All are Jinja. Without `hysteresis`, the device runs from one set point to the other. */
export interface Rule {
  reading: Value;
  mode: string;
  action: string;
  low: string;
  high: string;
  hysteresis: string | undefined;
  modes: string[];
}

/** The template that says what the thermostat should be doing. */
export function ruleTemplate({ reading, mode, action, low, high, hysteresis, modes }: Rule): string {
  const near = (point: string, sign: string) => `(${point} ${sign} ${hysteresis}) | round(3)`;
  const heats = (doing: string) =>
    hysteresis
      ? `value < ${near('low', '+')} and (doing == '${doing}' or value <= ${near('low', '-')})`
      : `value <= high and (doing == '${doing}' or value < low)`;
  const cools = (doing: string) =>
    hysteresis
      ? `value > ${near('high', '-')} and (doing == '${doing}' or value >= ${near('high', '+')})`
      : `value >= low and (doing == '${doing}' or value > high)`;
  const cases = [
    ['dry', "mode == 'dry'", 'drying'],
    ['heat', `mode in ['heat', 'heat_cool'] and ${heats('heating')}`, 'heating'],
    ['cool', `mode in ['cool', 'heat_cool'] and ${cools('cooling')}`, 'cooling'],
    ['fan_only', `mode == 'fan_only' and ${cools('fan')}`, 'fan'],
  ].filter(([name = '']) => modes.includes(name));
  return [
    `{% set value = ${reading.code} %}`,
    `{% set mode, doing = states(${mode}), states(${action}) %}`,
    `{% set low, high = states(${low}) | float(0), states(${high}) | float(0) %}`,
    "{% if mode == 'off' or not is_number(value) %} off",
    ...cases.map(([, test, doing]) => `{% elif ${test} %} ${doing}`),
    '{% else %} idle',
    '{% endif %}',
  ].join('\n');
}
