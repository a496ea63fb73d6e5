/** DocBook 4.5: a book with a chapter for each page. */
import type { Footnote, Image, Link, Node, NodeOf, ParentNode } from '../../markup/tree.js';
import { percentEncode } from '../../markup/urls.js';
import { asBlocks, isInline, textOf } from '../../markup/walk.js';
import { gridOf } from '../../markup/writers/grid.js';
import type { Chapter } from './book.js';
import { type Exporter, filesOf } from './exporter.js';
import { type Section, sectionsOf } from './sections.js';
import { block, escapeXml, optional, tag, XML_DECLARATION } from './xml.js';

const DOCTYPE =
  '<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">';
const EMPTY = block('para');

class ChapterWriter {
  private readonly cited = new Set<string>();

  constructor(
    private readonly chapter: Chapter,
    private readonly footnotes: Map<string, Footnote>,
  ) {}

  inline({ children }: Pick<ParentNode, 'children'>): string {
    return children
      .map((node) => (HANDLERS[node.type] as Handler<Node> | undefined)?.(node, this) ?? escapeXml(textOf(node)))
      .join('');
  }

  /** DocBook wants at least one block wherever blocks may stand. */
  blocks({ children }: Pick<ParentNode, 'children'>): string {
    return this.inline({ children: asBlocks(children) }) || EMPTY;
  }

  section({ blocks, sections }: Section): string {
    const inner = sections.map((one) =>
      block('section', block('title', this.inline(one.heading ?? { children: [] })) + this.section(one), {
        id: one.heading?.id,
      }),
    );
    return (blocks.length > 0 || sections.length === 0 ? this.blocks({ children: blocks }) : '') + inner.join('');
  }

  footnote(identifier: string): string {
    const id = `${this.chapter.id}.note-${identifier}`;
    const note = this.footnotes.get(identifier);
    if (!note || this.cited.has(id)) return note ? tag('footnoteref', '', { linkend: id }) : '';
    this.cited.add(id);
    return tag('footnote', this.blocks(note), { id });
  }
}

type Handler<Handled extends Node> = (node: Handled, out: ChapterWriter) => string;

function link(node: Link, out: ChapterWriter): string {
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

function table(node: ParentNode, out: ChapterWriter): string {
  const grid = gridOf(node, (cell) => (cell.children.every(isInline) ? out.inline(cell) : out.blocks(cell))).filter(
    (slots) => slots.some(({ covered }) => !covered),
  );
  const width = Math.max(1, ...grid.map((slots) => slots.length));
  const rows = grid.map((slots, top) => {
    const entries = slots.map(({ cell, content, covered }, left) => {
      const [across, down] = [
        slots.filter((slot) => slot.cell === cell).length,
        grid.slice(top).filter((row) => row[left]?.cell === cell).length,
      ];
      const span = { namest: `c${left + 1}`, nameend: `c${left + across}` };
      return covered
        ? ''
        : tag('entry', content, {
            ...(across > 1 && span),
            morerows: down > 1 ? down - 1 : undefined,
            align: cell.align,
          });
    });
    return block('row', entries.join(''));
  });
  const headRows = Number(rows.length > 1 && grid[0]?.every(({ cell }) => cell.header && !cell.rowSpan));
  const columns = Array.from({ length: width }, (_, at) => tag('colspec', '', { colname: `c${at + 1}` })).join('');
  const group = block(
    'tgroup',
    columns +
      (headRows ? block('thead', rows[0]) : '') +
      block('tbody', rows.slice(headRows).join('') || block('row', tag('entry'))),
    { cols: width },
  );
  const caption = node.children.find((child) => child.type === 'tableCaption');
  return caption ? block('table', block('title', out.inline(caption)) + group) : block('informaltable', group);
}

function definitionList({ children }: ParentNode, out: ChapterWriter): string {
  const entries: { terms: string; description: string }[] = [];
  for (const child of children) {
    if (child.type === 'definitionTerm' ? entries.at(-1)?.description !== '' : entries.length === 0)
      entries.push({ terms: '', description: '' });
    const entry = entries.at(-1) as (typeof entries)[0];
    if (child.type === 'definitionTerm') entry.terms += block('term', out.inline(child));
    else if (child.type === 'definitionDescription') entry.description += out.blocks(child);
  }
  return entries.length > 0
    ? block(
        'variablelist',
        entries
          .map(({ terms, description }) =>
            block('varlistentry', (terms || block('term')) + block('listitem', description || EMPTY)),
          )
          .join(''),
      )
    : '';
}

const styled =
  (role?: string): Handler<ParentNode> =>
  (node, out) =>
    tag('emphasis', out.inline(node), { role });

/** A node that is not listed is written as its words. */
const HANDLERS: { [Type in Node['type']]?: Handler<NodeOf<Type>> } = {
  paragraph: (node, out) => block('para', out.inline(node)),
  heading: (node, out) => block('bridgehead', out.inline(node), { id: node.id }),
  thematicBreak: () => block('para', '* * *', { role: 'separator' }),
  blockquote: (node, out) => block('blockquote', out.blocks(node)),
  alert: (node, out) => block(node.kind, out.blocks(node)),
  list: (node, out) =>
    node.children.length > 0 ? block(node.ordered ? 'orderedlist' : 'itemizedlist', out.inline(node)) : '',
  listItem: (node, out) =>
    block('listitem', out.blocks(node), {
      override: node.checked === undefined ? undefined : node.checked ? '☑' : '☐',
    }),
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
  footnoteReference: ({ identifier }, out) => out.footnote(identifier),
  link,
  image,
};

function chapterOf(chapter: Chapter): string {
  const { body, footnotes } = sectionsOf(chapter.tree);
  const content = block('title', escapeXml(chapter.title)) + new ChapterWriter(chapter, footnotes).section(body);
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
