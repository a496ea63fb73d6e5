/** The main file of the worker threads that run `PAGE_JOBS`. */
import { jobHandler, workerData } from '../runtime/worker-thread.js';
import { PAGE_JOBS } from './jobs.js';
import { addMarkupsFrom, type MarkupModule } from './plugin-markups.js';

for (const module of workerData as MarkupModule[]) await addMarkupsFrom(module);

export default jobHandler(PAGE_JOBS);
