/** Helpers for importers that read a page's whole history at once, with its text and metadata stored separately. */
import { stringify } from 'yaml';
import { type Meta, splitFrontMatter } from '../../pages/front-matter.js';
import type { SourceRevision } from './importer.js';

/** Joins front matter and a body. A body that looks like front matter gets an empty header, so that it stays text. */
export function formatPageFile(meta: Meta, body: string): Buffer {
  const yaml = stringify(meta, { lineWidth: 0 }).replace(/^\{\}\n$/, '');
  const { headerLines, problem } = splitFrontMatter(body);
  return Buffer.from(yaml || headerLines > 0 || problem ? `---\n${yaml}---\n${body}` : body);
}

/** An import sorts revisions by time, so this preserves their order where the source's clock went backwards. */
export function withMonotonicTimes<Revision extends SourceRevision>(revisions: Revision[]): Revision[] {
  let time = 0;
  return revisions.map((revision) => {
    time = Math.max(time, revision.author.time);
    return { ...revision, author: { ...revision.author, time } };
  });
}

/** Parses a time in seconds since 1970. Returns `undefined` unless it is valid for a commit. */
export const parseTimestamp = (written: string | undefined): number | undefined =>
  /^[1-9]\d{0,9}$/.test(written ?? '') ? Number(written) : undefined;
