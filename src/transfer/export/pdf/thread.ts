/** The main file of the thread that makes one PDF. */
import { setMaxListeners } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { type Order, typeset } from './typeset.js';

export interface Printed {
  pdf: Uint8Array;
  losses: [page: string, what: string][];
}

// pdfmake adds a listener for each level of nesting.
setMaxListeners(0);
const losses: Printed['losses'] = [];
const pdf = await typeset(workerData as Order, (page, what) => losses.push([page, what]));
parentPort?.postMessage({ pdf, losses } satisfies Printed);
