/** DocBook 4.5: a book with a chapter for each page. */
import type { Image, Link, List, ParentNode } from '../../markup/tree.js';
import { percentEncode } from '../../markup/urls.js';
import type { Chapter } from './book.js';
import {
  boxOf,
  ChapterWriter,
  entriesOf,
  type Handler,
  type Handlers,
  type Holder,
  itemsOf,
} from './chapter-writer.js';
import { type Exporter, filesOf } from './exporter.js';
import type { Note } from './footnotes.js';
import { outlineOf, type Section } from './sections.js';
import { calsGroup, layOut } from './tables.js';
import { block, escapeXml, optional, tag, XML_DECLARATION } from './xml.js';

const DOCTYPE =
  '<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">';
const EMPTY = block('para');

class DocBookWriter extends ChapterWriter {
  escape = escapeXml;

  protected handlers(): Handlers<DocBookWriter> {
    return HANDLERS;
  }

  /** DocBook wants at least one block wherever blocks may stand. Some may stand in others only within a paragraph. */
  override blocks(holder: Holder): string {
    return this.nestedBlocks(holder, /^(alert|blockquote|table|math)$/, (content) => block('para', content)) || EMPTY;
  }

  section({ blocks, sections }: Section): string {
    const inner = sections.map((one) =>
      block('section', block('title', this.inline(one.heading)) + this.section(one), { id: one.heading.id }),
    );
    return super.blocks({ children: blocks }) + inner.join('') || EMPTY;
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
  const layout = layOut(node);
  const title = layout.caption ? block('title', out.inline(layout.caption)) : '';
  return block(title ? 'table' : 'informaltable', title + calsGroup(layout, (cell) => out.flow(cell)));
}

function list(node: List, out: DocBookWriter): string {
  const items = itemsOf(node).map((item, at) => {
    const start = node.ordered && at === 0 && node.start !== 1 ? node.start : undefined;
    return block('listitem', out.blocks(item), { override: node.ordered ? start : boxOf(item) });
  });
  return items.length > 0 ? block(node.ordered ? 'orderedlist' : 'itemizedlist', items.join('')) : '';
}

function definitionList(node: ParentNode, out: DocBookWriter): string {
  const entries = entriesOf(node).map(({ terms, descriptions }) =>
    block(
      'varlistentry',
      terms.map((term) => block('term', out.inline(term))).join('') +
        block('listitem', descriptions.map((description) => out.blocks(description)).join('')),
    ),
  );
  return entries.length > 0 ? block('variablelist', entries.join('')) : '';
}

const styled =
  (role?: string): Handler<ParentNode, DocBookWriter> =>
  (node, out) =>
    tag('emphasis', out.inline(node), { role });

const HANDLERS: Handlers<DocBookWriter> = {
  paragraph: (node, out) => block('para', out.inline(node)),
  // A bridgehead may not stand in a cell or a footnote.
  heading: (node, out) => block('para', styled('bold')(node, out), { id: node.id, role: 'heading' }),
  thematicBreak: () => block('para', '* * *', { role: 'separator' }),
  blockquote: (node, out) => block('blockquote', out.blocks(node)),
  alert: (node, out) => block(node.kind, out.blocks(node)),
  list,
  code: ({ value, lang }) => block('programlisting', escapeXml(value), { language: lang }),
  math: ({ value }) => block('informalequation', tag('mathphrase', escapeXml(value), { role: 'tex' })),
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

function chapterOf(chapter: Chapter): string {
  const outline = outlineOf(chapter);
  const content = block('title', escapeXml(chapter.title)) + new DocBookWriter(outline).section(outline.body);
  return block('chapter', content, { id: chapter.id, lang: chapter.language });
}

export const exportDocBook: Exporter = async function* (job) {
  const book = await job.book();
  const author = book.author ? block('corpauthor', escapeXml(book.author)) : '';
  const info =
    optional('title', book.title) +
    optional('subtitle', book.subtitle) +
    author +
    optional('pubdate', book.date) +
    optional('releaseinfo', book.version);
  const content = block('book', block('bookinfo', info) + book.chapters.map(chapterOf).join(''), {
    lang: book.language,
  });
  yield { path: 'book.xml', content: `${XML_DECLARATION}${job.options.doctype ?? DOCTYPE}\n${content}` };
  yield* filesOf(book);
};
