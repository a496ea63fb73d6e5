/** The main file of the worker threads that run `PAGE_JOBS`. */
import { jobHandler } from '../runtime/worker-thread.js';
import { PAGE_JOBS } from './jobs.js';

export default jobHandler(PAGE_JOBS);
