import { Cron } from 'croner';
import { expect, it } from 'vitest';
import { migrate } from '../../../src/recipe/migration/migrate.js';
import { readValue } from '../../../src/recipe/parameters/index.js';
import { render } from '../../../src/recipe/render.js';
import { eventually, useHass } from '../../support/hass.js';
import { instance, recipe } from '../language.js';

const hass = useHass();
const schedule = (text) => readValue({ type: 'schedule' }, text).value;

it.each(['2027-01-01 08:00', 'weekdays 7:30', 'sat sunset - 30min', 'sunrise', '5,20 */15 8-18 1 jan-mar mon'])(
  'gives triggers and conditions that Home Assistant takes: %s',
  async (text) => {
    const { triggers, conditions } = schedule(text);
    const answer = await hass.ws('validate_config', { triggers, conditions });
    expect(answer).toMatchObject({ triggers: { valid: true }, conditions: { valid: true } });
  },
);

it.each(['10,30 8-9 * * *', '0-59 * 13 * fri', '10,30 8,20 */2 feb *', '* * * * 0,6'])(
  'lets through the moments that croner does: %s',
  async (text) => {
    const [{ value_template }] = schedule(text).conditions;
    const moments = Array.from(
      { length: 500 },
      (_, i) => new Date(Date.UTC(2027, 0, 1 + (i % 97), 8 + (i % 3), 10 * (i % 5))),
    );
    const probe = `{% for m in moments %}{% set trigger = {'now': as_datetime(m)} %}${value_template} {% endfor %}`;
    const verdicts = (await hass.template(probe, { moments })).split(' ').map((word) => word === 'True');
    const cron = new Cron(text, { timezone: 'UTC' });
    expect(verdicts).toEqual(moments.map((moment) => +cron.nextRun(new Date(+moment - 1000)) === +moment));
    expect(verdicts).toContain(true);
  },
);

it('fires an automation on its schedule, and not on another day', async () => {
  const config = {
    triggers: '<%= parameters.when.triggers %>',
    conditions: '<%= parameters.when.conditions %>',
    actions: [{ event: 'tick', event_data: { by: '<%= parameters.label %>' } }],
  };
  const parameters = { when: { type: 'schedule' }, label: { type: 'string' } };
  const ticker = recipe(1, { parameters, creates: { run: { kind: 'automation', config } } });
  const today = Number(await hass.template('{{ now().isoweekday() }}'));
  const ticks = await hass.events('tick');
  for (const [label, days] of [
    ['never', `${(today + 3) % 7}`],
    ['now', `${today},${(today + 1) % 7}`],
  ]) {
    const hall = instance(1, { parameters: { label, when: `*/2 * * * * ${days}` } });
    const { values } = migrate(hall, ticker, []);
    const [run] = render({
      recipe: ticker,
      instance: hall,
      values,
      overrides: {},
      addressOf: () => `automation.${label}`,
    });
    expect((await hass.rest('POST', `config/automation/config/${label}`, run.config)).status).toBe(200);
  }
  await eventually(() => expect(ticks.length).toBeGreaterThan(1));
  expect(new Set(ticks.map(({ data }) => data.by))).toEqual(new Set(['now']));
});
