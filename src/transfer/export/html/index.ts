import type { ExportJob, OutputFile } from '../exporter.js';
import { writeSingleFile } from './single-file.js';
import { writeSite } from './site.js';

export async function* exportHtml(job: ExportJob): AsyncGenerator<OutputFile> {
  const book = await job.book({ keepsHtml: true });
  if (job.options.single) yield { path: 'index.html', content: await writeSingleFile(book, job) };
  else yield* writeSite(book, job);
}
