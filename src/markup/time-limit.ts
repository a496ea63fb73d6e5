/** Stops synchronous code that runs too long, such as a regular expression. Only `node:vm` can interrupt it. */
import { type Context, createContext, Script } from 'node:vm';

let sandbox: { script: Script; context: Context } | undefined;

/** Whether an error is that of `runWithTimeLimit`. It belongs to another realm, so `instanceof` does not work on it. */
export const isTimeout = (error: unknown): boolean =>
  (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';

/**
 * Returns what `task` does, or stops it wherever it is and throws. The script that calls it is a constant: no text
 * becomes code. Load modules beforehand, since one that is stopped while it loads stays broken.
 */
export function runWithTimeLimit<Result>(task: () => Result, milliseconds: number): Result {
  sandbox ??= { script: new Script('task()'), context: createContext() };
  const { script, context } = sandbox;
  try {
    return script.runInContext(Object.assign(context, { task }), { timeout: Math.ceil(milliseconds) });
  } finally {
    context.task = undefined;
  }
}
