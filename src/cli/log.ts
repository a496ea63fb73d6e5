import { destination, pino } from 'pino';
import type { Logger } from '../wiki/wiki.js';

/** Writes to standard output in batches. Lines are dropped if nobody reads them, so that no request waits. */
export function createLog(level: 'info' | 'warn'): Logger {
  const output = destination({
    sync: false,
    // Given text, it would measure the whole batch anew for each line.
    contentMode: 'buffer',
    minLength: 2 ** 16,
    maxWrite: 2 ** 18,
    periodicFlush: 200,
    maxLength: 2 ** 22,
  }).on('error', () => {}) as unknown as { write(line: Buffer): void };
  return pino({ base: undefined, level }, { write: (line) => output.write(Buffer.from(line)) });
}
