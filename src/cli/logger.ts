import { destination, pino } from 'pino';
import type { Logger } from '../wiki/wiki.js';

/** Logs to standard output in batches. Lines are dropped when the buffer is full, so that no request blocks. */
export function createLogger(level: 'info' | 'warn'): Logger {
  const output = destination({
    sync: false,
    // In text mode, the stream would recompute the whole batch's byte length for each line.
    contentMode: 'buffer',
    minLength: 2 ** 16,
    maxWrite: 2 ** 18,
    periodicFlush: 200,
    maxLength: 2 ** 22,
  }).on('error', () => {}) as unknown as { write(line: Buffer): void };
  return pino({ base: undefined, level }, { write: (line) => output.write(Buffer.from(line)) });
}
