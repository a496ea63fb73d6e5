/** DocBook 4.5: a book with a chapter for each page. */
import type { Image, Link, List, ParentNode } from '../../markup/tree.js';
import { percentEncode } from '../../markup/urls.js';
import type { Chapter } from './book.js';
import {
  ChapterWriter,
  type Container,
  checkboxOf,
  definitionEntriesOf,
  type Handler,
  type Handlers,
  itemsOf,
} from './chapter-writer.js';
import { attachmentFiles, type Exporter } from './exporter.js';
import type { Note } from './footnotes.js';
import { outlineOf, type Section } from './sections.js';
import { layOutTable, renderCalsGroup } from './tables.js';
import { blockTag, escapeXml, tag, textElement, XML_DECLARATION } from './xml.js';

const DOCTYPE =
  '<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">';
const EMPTY_PARAGRAPH = blockTag('para');

class DocBookWriter extends ChapterWriter {
  escape = escapeXml;

  protected handlers(): Handlers<DocBookWriter> {
    return HANDLERS;
  }

  /** DocBook requires at least one block in a container, and lets some blocks nest only inside a paragraph. */
  override blocks(container: Container): string {
    return (
      this.nestedBlocks(container, /^(alert|blockquote|table|math)$/, (content) => blockTag('para', content)) ||
      EMPTY_PARAGRAPH
    );
  }

  section({ blocks, sections }: Section): string {
    const inner = sections.map((subsection) =>
      blockTag('section', blockTag('title', this.inline(subsection.heading)) + this.section(subsection), {
        id: subsection.heading.id,
      }),
    );
    return super.blocks({ children: blocks }) + inner.join('') || EMPTY_PARAGRAPH;
  }

  protected footnote({ number, content }: Note, isFirst: boolean): string {
    const id = `${this.outline.chapter.id}.note-${number}`;
    return isFirst
      ? tag('footnote', this.blocks(content), { id, label: number })
      : tag('footnoteref', '', { linkend: id });
  }
}

function link(node: Link, out: DocBookWriter): string {
  const label = out.inline(node);
  return node.url.startsWith('#')
    ? tag('link', label, { linkend: node.url.slice(1) })
    : tag('ulink', label, { url: percentEncode(node.url) });
}

function image({ url, alt, width }: Image): string {
  const description = alt && tag('textobject', tag('phrase', escapeXml(alt)));
  return tag(
    'inlinemediaobject',
    tag('imageobject', tag('imagedata', '', { fileref: percentEncode(url), width })) + description,
  );
}

function table(node: ParentNode, out: DocBookWriter): string {
  const layout = layOutTable(node);
  const title = layout.caption ? blockTag('title', out.inline(layout.caption)) : '';
  return blockTag(
    title ? 'table' : 'informaltable',
    title + renderCalsGroup(layout, (cell) => out.inlineOrBlocks(cell)),
  );
}

function list(node: List, out: DocBookWriter): string {
  const items = itemsOf(node).map((item, index) => {
    const start = node.ordered && index === 0 && node.start !== 1 ? node.start : undefined;
    return blockTag('listitem', out.blocks(item), { override: node.ordered ? start : checkboxOf(item) });
  });
  return items.length > 0 ? blockTag(node.ordered ? 'orderedlist' : 'itemizedlist', items.join('')) : '';
}

function definitionList(node: ParentNode, out: DocBookWriter): string {
  const entries = definitionEntriesOf(node).map(({ terms, descriptions }) =>
    blockTag(
      'varlistentry',
      terms.map((term) => blockTag('term', out.inline(term))).join('') +
        blockTag('listitem', descriptions.map((description) => out.blocks(description)).join('')),
    ),
  );
  return entries.length > 0 ? blockTag('variablelist', entries.join('')) : '';
}

const styled =
  (role?: string): Handler<ParentNode, DocBookWriter> =>
  (node, out) =>
    tag('emphasis', out.inline(node), { role });

const HANDLERS: Handlers<DocBookWriter> = {
  paragraph: (node, out) => blockTag('para', out.inline(node)),
  // A bridgehead is not allowed in a cell or a footnote.
  heading: (node, out) => blockTag('para', styled('bold')(node, out), { id: node.id, role: 'heading' }),
  thematicBreak: () => blockTag('para', '* * *', { role: 'separator' }),
  blockquote: (node, out) => blockTag('blockquote', out.blocks(node)),
  alert: (node, out) => blockTag(node.kind, out.blocks(node)),
  list,
  code: ({ value, lang }) => blockTag('programlisting', escapeXml(value), { language: lang }),
  math: ({ value }) => blockTag('informalequation', tag('mathphrase', escapeXml(value), { role: 'tex' })),
  inlineMath: ({ value }) => tag('inlineequation', tag('mathphrase', escapeXml(value), { role: 'tex' })),
  table,
  definitionList,
  emphasis: styled(),
  strong: styled('bold'),
  delete: styled('strikethrough'),
  underline: styled('underline'),
  superscript: (node, out) => tag('superscript', tag('emphasis', out.inline(node), { role: 'roman' })),
  subscript: (node, out) => tag('subscript', tag('emphasis', out.inline(node), { role: 'roman' })),
  inlineCode: ({ value }) => tag('literal', escapeXml(value)),
  break: () => '<?linebreak?>\n',
  anchor: ({ id }) => tag('anchor', '', { id }),
  link,
  image,
};

function renderChapter(chapter: Chapter): string {
  const outline = outlineOf(chapter);
  const content = blockTag('title', escapeXml(chapter.title)) + new DocBookWriter(outline).section(outline.body);
  return blockTag('chapter', content, { id: chapter.id, lang: chapter.language });
}

export const exportDocBook: Exporter = async function* (job) {
  const book = await job.book();
  const author = book.author ? blockTag('corpauthor', escapeXml(book.author)) : '';
  const info =
    textElement('title', book.title) +
    textElement('subtitle', book.subtitle) +
    author +
    textElement('pubdate', book.date) +
    textElement('releaseinfo', book.version);
  const content = blockTag('book', blockTag('bookinfo', info) + book.chapters.map(renderChapter).join(''), {
    lang: book.language,
  });
  yield { path: 'book.xml', content: `${XML_DECLARATION}${job.options.doctype ?? DOCTYPE}\n${content}` };
  yield* attachmentFiles(book);
};
