/** PDF. Typesetting would block the event loop for seconds, so it runs in a worker thread, a book at a time. */

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { visit } from '../../../markup/walk.js';
import { packageFile } from '../../../runtime/package-file.js';
import type { Exporter } from '../exporter.js';
import type { TypesetResult } from './thread.js';
import type { TypesetRequest } from './typeset.js';

const THREAD_FILE = packageFile('dist/transfer/export/pdf/thread.js');
const pdfQueue = pLimit(1);

export const exportPdf: Exporter = async function* (job) {
  const { files, chapterById: _chapterById, ...book } = await job.book();
  const urls = new Set<string>();
  for (const { tree } of book.chapters) visit(tree, (node) => node.type === 'image' && urls.add(node.url));
  const request: TypesetRequest = {
    book,
    pictures: new Map(),
    paper: job.options.paper ?? 'a4',
    fonts: job.options.fonts ?? [],
  };
  for (const url of urls) request.pictures.set(url, await files.get(url)?.());

  const [{ pdf, losses }] = (await pdfQueue(() =>
    once(new Worker(THREAD_FILE, { workerData: request, execArgv: [] }), 'message'),
  )) as [TypesetResult];
  for (const [page, message] of losses) job.reportLoss(page, message);
  yield { path: 'book.pdf', content: Buffer.from(pdf) };
};
