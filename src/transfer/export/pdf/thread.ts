/** The entry point of the worker thread that makes one PDF. */
import { setMaxListeners } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { type TypesetRequest, typeset } from './typeset.js';

export interface TypesetResult {
  pdf: Uint8Array;
  losses: [page: string, message: string][];
}

// pdfmake adds a listener for each level of nesting.
setMaxListeners(0);
const losses: TypesetResult['losses'] = [];
const pdf = await typeset(workerData as TypesetRequest, (page, message) => losses.push([page, message]));
parentPort?.postMessage({ pdf, losses } satisfies TypesetResult);
