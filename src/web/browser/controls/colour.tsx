import { useState } from 'preact/hooks';
import type { Json } from '../../../text/json.js';
import type { Range } from '../../api/control.js';
import { Segments } from './choice.js';
import type { ControlProps, ValueProps } from './control.js';
import { NumberEntry } from './number.js';

const SWATCHES = {
  Red: '#ff0000',
  Orange: '#ff8000',
  Yellow: '#ffd700',
  Green: '#00c853',
  Blue: '#0060ff',
  Purple: '#a020f0',
};

export function Kelvin({ control: { min = 2000, max = 6500 }, ...props }: ControlProps<Range>) {
  return <NumberEntry {...props} look="whites" control={{ min, max, step: 50, slider: true, unit: 'K' }} />;
}

function Picker({ initial, aria: { 'aria-required': _, ...aria }, onChange }: ValueProps) {
  const [hex, setHex] = useState(String(initial ?? ''));
  function set(next: string): void {
    setHex(next);
    onChange(next);
  }
  return (
    <div class="line">
      <input {...aria} type="color" value={hex || '#ffffff'} onInput={(e) => set(e.currentTarget.value)} />
      <code class="hex">{hex || 'None chosen'}</code>
      <span class="parts">
        {Object.entries(SWATCHES).map(([name, swatch]) => (
          <button
            key={name}
            type="button"
            class="swatch"
            aria-label={name}
            aria-pressed={swatch === hex}
            style={{ background: swatch }}
            onClick={() => set(swatch)}
          />
        ))}
      </span>
    </div>
  );
}

/** As a selector gives it: red, green and blue. */
export function Rgb({ initial, onChange, ...props }: ValueProps) {
  const hex = Array.isArray(initial)
    ? `#${initial.map((it) => Number(it).toString(16).padStart(2, '0')).join('')}`
    : null;
  const channels = (value: Json | undefined) =>
    String(value)
      .match(/\w\w/g)
      ?.map((pair) => Number.parseInt(pair, 16));
  return <Picker {...props} initial={hex} onChange={(value) => onChange(channels(value))} />;
}

/** A white by its temperature, or a colour. */
export function Colour({ initial, onChange, ...props }: ValueProps) {
  const [value, setValue] = useState(initial);
  const [mode, setMode] = useState(String(initial).startsWith('#') ? 'colour' : 'white');
  function set(next: Json | undefined): void {
    setValue(next ?? null);
    onChange(next);
  }
  function choose(next: string): void {
    setMode(next);
    set(next === 'white' ? '2700K' : SWATCHES.Orange);
  }
  return (
    <>
      <Segments
        label={`Kind of ${props.label}`}
        options={{ white: 'White', colour: 'Colour' }}
        chosen={mode}
        onChoose={choose}
      />
      {mode === 'white' ? (
        <Kelvin
          {...props}
          control={{}}
          initial={Number.parseInt(String(value), 10) || null}
          onChange={(kelvin) => set(kelvin && `${kelvin}K`)}
        />
      ) : (
        <Picker {...props} initial={value} onChange={set} />
      )}
    </>
  );
}
