import { stringify } from 'yaml';

/** The text of a script with these rules. */
export const script = (automations, more = {}) => stringify({ metadata: { name: 'Sample' }, ...more, automations });

export const power = (device: string, is = true, more = {}) => ({
  type: 'device.state.OnOff',
  device,
  state: 'on',
  is,
  ...more,
});

export const turn = (devices: string | string[], on = true) => ({ type: 'device.command.OnOff', devices, on });

/** A rule that starts when the button turns on. */
export const onButton = (actions, condition?) => ({ starters: power('Button - Lab'), condition, actions });

/** A rule that turns the lamp on. */
export const lampOn = (starters, condition?) => ({ starters, condition, actions: turn('Lamp - Lab') });
