/** The pure functions that may take long, and so can be run on a worker thread. */
import { traceLines } from './blame.js';
import { convert } from './conversion.js';
import { diffTexts } from './diff.js';
import { readInBlocks } from './document.js';
import { readFacts } from './extract.js';
import { mergeText } from './merge.js';

export const PAGE_JOBS = { readFacts, readInBlocks, convert, diffTexts, mergeText, traceLines };

export type PageJobs = typeof PAGE_JOBS;
