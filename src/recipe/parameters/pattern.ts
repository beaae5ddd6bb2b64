import { type Context, createContext, Script } from 'node:vm';

const TIME_LIMIT_MS = 500;

let runner: { script: Script; context: Context } | undefined;

/** The whole text must match. Unicode mode gives `\p{L}`, but refuses habits such as `\-`; hence both. */
export function compilePattern(pattern: string): RegExp | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(`^(?:${new RegExp(pattern, flags).source})$`, flags);
    } catch {
      // Try the next mode.
    }
  }
  return undefined;
}

/** A pattern comes from a stranger and may backtrack for ever; only a script's timeout can stop a running match. */
export function matchPattern(pattern: string, text: string): boolean | 'too slow' {
  runner ??= { script: new Script('expression.test(text)'), context: createContext() };
  Object.assign(runner.context, { expression: compilePattern(pattern), text });
  try {
    return runner.script.runInContext(runner.context, { timeout: TIME_LIMIT_MS }) === true;
  } catch {
    return 'too slow';
  } finally {
    runner.context.text = '';
  }
}
