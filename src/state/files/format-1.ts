/**
 * In format 1, each dataset was one file that was rewritten whole. That file stays the source of truth until the first
 * write has made the journal. It then becomes a marker, at which an earlier Sheaf stops rather than run without accounts.
 */
import { existsSync, readFileSync } from 'node:fs';
import { z } from 'zod';
import { decodeStored, parseStored, parseVersioned } from '../stored-json.js';
import { parseLines } from './event-log.js';
import { JOURNAL_FORMAT } from './journal.js';
import { writePrivate } from './private-files.js';

/** The rows of each table, by its name. */
type TableRows = Record<string, unknown[]>;

const hitsSchema = z.object({ counts: z.record(z.string(), z.number()).default({}) });
const tablesSchema = z.record(z.string(), z.array(z.unknown()));

export const markerFileOf = (dataset: string): string => (dataset === 'pushes' ? 'pushes.jsonl' : `${dataset}.json`);

/** Returns the rows of a file in format 1, `'migrated'` for a marker, or `undefined` if there is no file. */
export function readFormat1(path: string, dataset: string): TableRows | 'migrated' | undefined {
  if (!existsSync(path)) return undefined;
  const bytes = readFileSync(path);
  const text = dataset === 'pushes' ? bytes.toString() : decodeStored(path, bytes);
  if (dataset === 'pushes' && !text.includes('"movedTo":"tables/')) return { pushes: parseLines(text.split('\n')) };
  const { format, ...content } = parseVersioned(path, text, JOURNAL_FORMAT);
  if (format === JOURNAL_FORMAT) return 'migrated';
  return parseStored(path, () => {
    if (dataset !== 'hits') return tablesSchema.parse(content);
    return { hits: Object.entries(hitsSchema.parse(content).counts).map(([page, views]) => ({ page, views })) };
  });
}

export const writeMarker = (path: string, movedTo: string): Promise<void> =>
  writePrivate(path, `${JSON.stringify({ format: JOURNAL_FORMAT, movedTo })}\n`);
