/** LaTeX for XeLaTeX: a report with a chapter for each page. */
import { textOf } from '../../../markup/walk.js';
import type { Chapter } from '../book.js';
import { attachmentFiles, type Exporter, type ExportJob } from '../exporter.js';
import { keepPrintablePictures } from '../printable-pictures.js';
import { outlineOf } from '../sections.js';
import { renderPreamble } from './preamble.js';
import { TexWriter } from './tex-writer.js';
import { escapeTex, findUnsupportedCharacter } from './text.js';

function renderChapter(chapter: Chapter, job: ExportJob): string {
  const reportLoss = (message: string): void => job.reportLoss(chapter.name, message);
  const unsupported = findUnsupportedCharacter(chapter.title + textOf(chapter.tree));
  if (unsupported) reportLoss(`the preamble’s fonts may lack characters such as ${unsupported}`);
  const outline = outlineOf(chapter);
  const body = new TexWriter(outline, reportLoss).section(outline.body);
  return `\\chapter{${escapeTex(chapter.title)}}\\label{${chapter.id}}\n\n${body}`;
}

/** TeX cannot read a line longer than its buffer. A trailing `%` breaks a line without adding a space. */
function foldLongLines(tex: string): string {
  const piece = /.{1,1000}.*?(?:(?:[^\\ ] |\\allowbreak\{\}|\p{sc=Han})(?=\S)|$)/gu;
  return tex.replace(/^.{2000,}/gm, (line) => line.match(piece)?.join('%\n') ?? line);
}

export const exportLatex: Exporter = async function* (job) {
  const book = await job.book();
  await keepPrintablePictures(book, ['png', 'jpg', 'jpeg'], job.reportLoss);
  const body = foldLongLines(book.chapters.map((chapter) => renderChapter(chapter, job)).join(''));
  yield {
    path: 'book.tex',
    content: `${renderPreamble(book, job.options.paper ?? 'a4', body)}${body}\\end{document}\n`,
  };
  yield* attachmentFiles(book);
};
