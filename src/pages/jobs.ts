/** Pure functions that may be slow. `workers.run` runs them on a worker thread, by their key in `PAGE_JOBS`. */
import { traceLines } from './blame.js';
import { convert } from './conversion.js';
import { diffTexts } from './diff.js';
import { readSerializedDocument } from './document.js';
import { extractPages } from './extract.js';
import { mergeText } from './merge.js';

export const PAGE_JOBS = {
  extractPages,
  readSerializedDocument,
  convert,
  diffTexts,
  mergeText,
  traceLines,
};

export type PageJobs = typeof PAGE_JOBS;
