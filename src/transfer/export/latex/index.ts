/** LaTeX for XeLaTeX: a report with a chapter for each page. */
import { textOf } from '../../../markup/walk.js';
import type { Chapter } from '../book.js';
import { type Exporter, type ExportJob, filesOf } from '../exporter.js';
import { keepPrintablePictures } from '../printing.js';
import { outlineOf } from '../sections.js';
import { preamble } from './preamble.js';
import { TexWriter } from './tex-writer.js';
import { escapeTex, fontlessIn } from './text.js';

function chapterOf(chapter: Chapter, job: ExportJob): string {
  const lose = (what: string): void => job.lose(chapter.name, what);
  const fontless = fontlessIn(chapter.title + textOf(chapter.tree));
  if (fontless) lose(`the preamble’s fonts may lack characters such as ${fontless}`);
  const outline = outlineOf(chapter);
  const body = new TexWriter(outline, lose).section(outline.body);
  return `\\chapter{${escapeTex(chapter.title)}}\\label{${chapter.id}}\n\n${body}`;
}

/** TeX reads no line longer than its buffer. A comment sign ends a line without adding a blank. */
function folded(tex: string): string {
  const piece = /.{1,1000}.*?(?:(?:[^\\ ] |\\allowbreak\{\}|\p{sc=Han})(?=\S)|$)/gu;
  return tex.replace(/^.{2000,}/gm, (line) => line.match(piece)?.join('%\n') ?? line);
}

export const exportLatex: Exporter = async function* (job) {
  const book = await job.book();
  await keepPrintablePictures(book, ['png', 'jpg', 'jpeg'], job.lose);
  const body = folded(book.chapters.map((chapter) => chapterOf(chapter, job)).join(''));
  yield { path: 'book.tex', content: `${preamble(book, job.options.paper ?? 'a4', body)}${body}\\end{document}\n` };
  yield* filesOf(book);
};
