/** XSL-FO 1.1: a title page, contents, bookmarks, and a page sequence for each page of the wiki. */
import { textOf, visit } from '../../../markup/walk.js';
import type { Book } from '../book.js';
import { singleLineText } from '../chapter-writer.js';
import { attachmentFiles, type Exporter } from '../exporter.js';
import { keepPrintablePictures } from '../printable-pictures.js';
import { nestChapters, type Outline, outlineOf, type Section } from '../sections.js';
import { type Attributes, blockTag, escapeXml, tag, XML_DECLARATION } from '../xml.js';
import { FlowWriter, paragraph, SERIF, TITLE_FONT } from './flow-writer.js';

const PAPERS = {
  a4: { 'page-width': '210mm', 'page-height': '297mm' },
  letter: { 'page-width': '8.5in', 'page-height': '11in' },
};
/** PDF's standard fonts have the letters of Western Europe only. */
const NEEDS_FONT = /(?![\0-\xffŒœŠšŸŽž])\p{L}/u;
const CHAPTER_TITLE = { ...TITLE_FONT, 'font-size': '20pt', 'space-after': '14pt' };

function layoutMasterSet(paper: keyof typeof PAPERS): string {
  const regions =
    tag('fo:region-body', '', { 'margin-bottom': '12mm' }) + tag('fo:region-after', '', { extent: '6mm' });
  const page = { 'master-name': 'page', ...PAPERS[paper], margin: '22mm 22mm 12mm' };
  return blockTag('fo:layout-master-set', blockTag('fo:simple-page-master', regions, page));
}

const staticContent = (region: string, content: string): string =>
  blockTag('fo:static-content', content, { 'flow-name': region });
const STATIC_CONTENT =
  staticContent('xsl-region-after', paragraph(tag('fo:page-number'), { 'text-align': 'center', 'font-size': '9pt' })) +
  staticContent(
    'xsl-footnote-separator',
    paragraph(tag('fo:leader', '', { 'leader-pattern': 'rule', 'leader-length': '30%', 'rule-thickness': '0.5pt' })),
  );

const pageSequence = (statics: string, content: string, attributes: Attributes = {}): string =>
  blockTag('fo:page-sequence', statics + blockTag('fo:flow', content, { 'flow-name': 'xsl-region-body' }), {
    'master-reference': 'page',
    ...attributes,
  });

function titlePage({ title, subtitle, author, version, date }: Book): string {
  const lines = [subtitle, author, version, date].map((line, index) =>
    line ? paragraph(escapeXml(line), { 'font-size': index === 0 ? '16pt' : '12pt', 'space-before': '12pt' }) : '',
  );
  const content = paragraph(escapeXml(title), { ...TITLE_FONT, 'font-size': '28pt' }) + lines.join('');
  return pageSequence('', paragraph(content, { 'padding-top': '70mm', 'text-align': 'center' }));
}

function contentsLine(id: string | undefined, title: string, depth: number, style: Attributes = {}): string {
  const line = `${escapeXml(title)} ${tag('fo:leader', '', { 'leader-pattern': 'dots' })} ${tag('fo:page-number-citation', '', { 'ref-id': id })}`;
  return paragraph(tag('fo:basic-link', line, { 'internal-destination': id }), {
    'text-align-last': 'justify',
    'start-indent': `${Math.min(depth, 8) * 14}pt`,
    ...style,
  });
}

function contents(outlines: Outline[]): string {
  const lines = outlines.flatMap(({ chapter: { id, title, depth }, body }) => [
    contentsLine(id, title, depth, { 'font-weight': 'bold', 'space-before': '5pt' }),
    ...body.sections.map(({ heading }) => contentsLine(heading.id, singleLineText(heading), depth + 1)),
  ]);
  return pageSequence(STATIC_CONTENT, paragraph('Contents', CHAPTER_TITLE) + lines.join(''));
}

const bookmark = (id: string | undefined, title: string, inner: string): string =>
  blockTag('fo:bookmark', tag('fo:bookmark-title', escapeXml(title)) + inner, {
    'internal-destination': id,
    'starting-state': 'hide',
  });

const bookmarksIn = ({ sections }: Section): string =>
  sections
    .map((section) => bookmark(section.heading.id, singleLineText(section.heading), bookmarksIn(section)))
    .join('');

function chapterSequence(outline: Outline): string {
  const { id, title, language } = outline.chapter;
  const content = paragraph(escapeXml(title), { id, ...CHAPTER_TITLE }) + new FlowWriter(outline).section(outline.body);
  return pageSequence(STATIC_CONTENT, content, { 'xml:lang': language });
}

export const exportXslFo: Exporter = async function* (job) {
  const book = await job.book();
  await keepPrintablePictures(book, ['png', 'jpg', 'jpeg', 'gif'], job.reportLoss);
  for (const { name, tree } of book.chapters)
    visit(tree, ({ type }) => {
      if (type === 'math' || type === 'inlineMath') job.reportLoss(name, 'formulas are shown as their TeX source');
    });
  const needsFonts = book.chapters.find(({ title, tree }) => NEEDS_FONT.test(title + textOf(tree)));
  if (needsFonts)
    job.reportLoss(needsFonts.name, 'its letters need further fonts: have FOP find them with <auto-detect/>');
  const outlines = book.chapters.map(outlineOf);
  const bookmarks = nestChapters(outlines, ({ chapter, body }, subpages) =>
    bookmark(chapter.id, chapter.title, bookmarksIn(body) + subpages),
  );
  const parts = [
    layoutMasterSet(job.options.paper ?? 'a4'),
    blockTag('fo:bookmark-tree', bookmarks),
    titlePage(book),
    contents(outlines),
    ...outlines.map(chapterSequence),
  ];
  const root = blockTag('fo:root', parts.join(''), {
    'xmlns:fo': 'http://www.w3.org/1999/XSL/Format',
    'xml:lang': book.language,
    'font-family': SERIF,
    'font-size': '10pt',
    'line-height': '1.35',
  });
  yield { path: 'book.fo', content: XML_DECLARATION + root };
  yield* attachmentFiles(book);
};
