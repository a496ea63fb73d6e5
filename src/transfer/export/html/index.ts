import type { ExportJob, OutputFile } from '../exporter.js';
import { renderSingleFile } from './single-file.js';
import { renderSite } from './site.js';

export async function* exportHtml(job: ExportJob): AsyncGenerator<OutputFile> {
  const book = await job.book({ keepsHtml: true });
  if (job.options.single) yield { path: 'index.html', content: await renderSingleFile(book, job) };
  else yield* renderSite(book, job);
}
