import { pino } from 'pino';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export type Log = Record<LogLevel, (fields: Record<string, unknown>, message: string) => void>;

/** One JSON object to a line, or for people the time, level and message of each. */
export function createLog(level: LogLevel, format: 'json' | 'text', write: (text: string) => void): Log {
  const asText = (line: string): string => {
    const { time, level: name, msg } = JSON.parse(line);
    return `${new Date(time).toTimeString().slice(0, 8)} ${String(name).padEnd(5)} ${String(msg).replaceAll('\n', '\n               ')}\n`;
  };
  const options = {
    level,
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (name: string) => ({ level: name }) },
  };
  return pino(options, { write: (line) => write(format === 'json' ? line : asText(line)) });
}
