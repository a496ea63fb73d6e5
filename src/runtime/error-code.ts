/** Returns the `code` of a system error, such as `ENOENT`, or `undefined` for any other value. */
export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Returns a handler for `catch` that turns "no such file" into `fallback`, and rethrows any other error. */
export const orIfMissing =
  <Value>(fallback: Value) =>
  (error: unknown): Value => {
    if (errorCode(error) === 'ENOENT') return fallback;
    throw error;
  };
