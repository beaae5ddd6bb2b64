import { useState } from 'preact/hooks';
import type { Range } from '../../api/control.js';
import type { ControlProps } from './control.js';
import { Slider } from './number.js';

const UNITS = [
  { name: 'hours', short: 'h' },
  { name: 'minutes', short: 'min' },
  { name: 'seconds', short: 's' },
];

function partsOf(seconds: number): string[] {
  return [Math.floor(seconds / 3600), Math.floor((seconds % 3600) / 60), Number((seconds % 60).toFixed(3))].map(String);
}

/** `1h 30min` */
function spelled(parts: string[]): string {
  return (
    UNITS.flatMap(({ short }, i) => (Number(parts[i]) === 0 ? [] : `${parts[i]?.trim()}${short}`)).join(' ') || '0s'
  );
}

export function Duration({ control, initial, label, aria, onChange }: ControlProps<Range & { parts: boolean }>) {
  const [parts, setParts] = useState(typeof initial === 'number' ? partsOf(initial) : ['', '', '']);
  function set(next: string[]): void {
    setParts(next);
    const amounts = UNITS.map(({ name }, i) => [name, Number.isNaN(Number(next[i])) ? next[i] : Number(next[i])]);
    if (next.every((part) => part.trim() === '')) onChange(undefined);
    else onChange(control.parts ? Object.fromEntries(amounts) : spelled(next));
  }
  const seconds = parts.reduce((sum, part) => sum * 60 + (Number(part) || 0), 0);
  return (
    <div class="line">
      {control.slider && (
        <Slider
          {...control}
          label={label}
          value={seconds}
          spoken={spelled(parts)}
          onSlide={(value) => set(partsOf(value))}
        />
      )}
      <span class="parts">
        {UNITS.map(({ name, short }, i) => (
          <span class="amount" key={name}>
            <input
              {...aria}
              id={i === 0 ? aria.id : undefined}
              aria-label={`${label}, ${name}`}
              type="text"
              inputMode="decimal"
              placeholder="0"
              value={parts[i]}
              onFocus={(e) => e.currentTarget.select()}
              onInput={(e) => set(parts.with(i, e.currentTarget.value))}
            />
            <span>{short}</span>
          </span>
        ))}
      </span>
    </div>
  );
}
