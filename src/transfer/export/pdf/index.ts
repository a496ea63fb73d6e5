/** PDF. Typesetting takes seconds and cannot pause, so it runs on a thread of its own, one book at a time. */

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { visit } from '../../../markup/walk.js';
import { Queue } from '../../../runtime/lock.js';
import { packageFile } from '../../../runtime/package-file.js';
import type { Exporter } from '../exporter.js';
import type { Printed } from './thread.js';
import type { Order } from './typeset.js';

const THREAD_FILE = packageFile('dist/transfer/export/pdf/thread.js');
const press = new Queue();

export const exportPdf: Exporter = async function* (job) {
  const { files, chapterOf: _chapterOf, ...book } = await job.book();
  const urls = new Set<string>();
  for (const { tree } of book.chapters) visit(tree, (node) => node.type === 'image' && urls.add(node.url));
  const order: Order = { book, pictures: new Map(), paper: job.options.paper ?? 'a4', fonts: job.options.fonts ?? [] };
  for (const url of urls) order.pictures.set(url, await files.get(url)?.());

  const [{ pdf, losses }] = (await press.run(() =>
    once(new Worker(THREAD_FILE, { workerData: order, execArgv: [] }), 'message'),
  )) as [Printed];
  for (const [page, what] of losses) job.lose(page, what);
  yield { path: 'book.pdf', content: Buffer.from(pdf) };
};
