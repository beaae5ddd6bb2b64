import { isMap, type Json } from '../../text/json.js';

// Home Assistant converts what it stores. Each function here gives what it would, or else the value as it is.

export function asNumber(value: Json): Json {
  return typeof value === 'string' && value.trim() !== '' && Number.isFinite(Number(value)) ? Number(value) : value;
}

export function asText(value: Json): Json {
  return typeof value === 'number' ? String(value) : value;
}

export function asBoolean(value: Json): Json {
  if (typeof value === 'number') return value !== 0;
  if (typeof value !== 'string') return value;
  if (/^(1|true|yes|on|enable)$/i.test(value.trim())) return true;
  return /^(0|false|no|off|disable)$/i.test(value.trim()) ? false : value;
}

const SECONDS: Record<string, number> = { days: 86400, hours: 3600, minutes: 60, seconds: 1, milliseconds: 0.001 };

export function asSeconds(value: Json): Json {
  if (isMap(value)) {
    const seconds = Object.entries(value).reduce((sum, [unit, n]) => sum + Number(SECONDS[unit]) * Number(n), 0);
    return Number.isFinite(seconds) ? seconds : value;
  }
  const parts = typeof value === 'string' ? /^(\d+):(\d+)(?::([\d.]+))?$/.exec(value) : null;
  return parts ? Number(parts[1]) * 3600 + Number(parts[2]) * 60 + Number(parts[3] ?? 0) : asNumber(value);
}

export function asTimeOfDay(value: Json): Json {
  const parts = typeof value === 'string' ? /^(\d\d?):(\d\d?)(?::(\d\d?))?$/.exec(value) : null;
  return parts ? [parts[1], parts[2], parts[3]].map((part) => (part ?? '').padStart(2, '0')).join(':') : value;
}
