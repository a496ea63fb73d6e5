/** A thread that views one page every 5 ms, whether or not the last view has been answered, until it is told to stop. */
import { parentPort, workerData } from 'node:worker_threads';
import { ask, timed } from './measure.js';

const view = () => ask(workerData.url, workerData.expected);
await view();
const views = [];
const timer = setInterval(() => views.push(timed(view)), 5);
parentPort.postMessage('viewing');
parentPort.once('message', async () => {
  clearInterval(timer);
  parentPort.postMessage(await Promise.all(views));
});
