/** The title and body of one DITA topic. */
import { posix } from 'node:path';
import type { Image, Link, List, ParentNode } from '../../../markup/tree.js';
import { isExternal, percentEncode } from '../../../markup/urls.js';
import {
  boxOf,
  ChapterWriter,
  entriesOf,
  type Handler,
  type Handlers,
  type Holder,
  itemsOf,
} from '../chapter-writer.js';
import type { Note } from '../footnotes.js';
import type { Outline, Section } from '../sections.js';
import { calsGroup, layOut } from '../tables.js';
import { block, escapeXml, tag } from '../xml.js';

export interface Surroundings {
  /** The address of a chapter, heading or anchor, as seen from this topic's file. */
  hrefOf(id: string): string | undefined;
  /** The way from this topic's file up to where attachments are written. */
  toRoot: string;
  lose(what: string): void;
}

export class TopicWriter extends ChapterWriter {
  escape = escapeXml;
  private readonly notes: string[] = [];

  constructor(
    outline: Outline,
    private readonly id: string,
    readonly surroundings: Surroundings,
  ) {
    super(outline);
  }

  protected handlers(): Handlers<TopicWriter> {
    return HANDLERS;
  }

  /** A note, quote or table may stand in another only within a paragraph. */
  override blocks(holder: Holder): string {
    return this.nestedBlocks(holder, /^(alert|blockquote|table)$/, (content) => block('p', content));
  }

  titleAndBody({ heading, blocks }: Section): string {
    const title = block('title', heading ? this.line(heading) : escapeXml(this.outline.chapter.title));
    const body = super.blocks({ children: blocks }) + (this.notes.length > 0 ? block('p', this.notes.join('')) : '');
    return title + (body && block('body', body));
  }

  /** For titles and labels, which may hold a cross-reference only within a phrase. */
  line(holder: Holder): string {
    const content = this.inline(holder);
    return content.includes('<xref') ? tag('ph', content) : content;
  }

  /** A note may not stand in styled text or a title, so it stands at the topic's end and is used by reference. */
  protected footnote({ number, content }: Note, isFirst: boolean): string {
    const id = `note.${number}`;
    if (isFirst) this.notes.push(block('fn', this.blocks(content), { id, callout: number }));
    return tag('xref', '', { type: 'fn', href: `#${this.id}/${id}` });
  }
}

function resource(url: string, { surroundings }: TopicWriter): { href: string; scope?: string } {
  if (isExternal(url) || url.startsWith('data:')) return { href: percentEncode(url), scope: 'external' };
  return { href: surroundings.toRoot + url };
}

function link(node: Link, out: TopicWriter): string {
  const label = out.line(node);
  if (node.url.startsWith('#')) {
    const href = out.surroundings.hrefOf(node.url.slice(1));
    return href ? tag('xref', label, { href, format: 'dita' }) : label;
  }
  const format = isExternal(node.url) ? 'html' : posix.extname(node.url).slice(1) || 'txt';
  return tag('xref', label, { ...resource(node.url, out), format });
}

const image = ({ url, alt, width }: Image, out: TopicWriter): string =>
  tag('image', alt && tag('alt', escapeXml(alt)), {
    ...resource(url, out),
    width: /^\d+(px)?$/.exec(width ?? '')?.[0],
  });

function list(node: List, out: TopicWriter): string {
  if (node.ordered && (node.start ?? 1) !== 1) out.surroundings.lose('DITA numbers every list from 1');
  const items = itemsOf(node).map((item) => {
    const [box, content] = [boxOf(item), out.blocks(item)];
    return block('li', box ? content.replace(/^(<p>)?/, `$1${box} `) : content);
  });
  return items.length > 0 ? block(node.ordered ? 'ol' : 'ul', items.join('')) : '';
}

function definitionList(node: ParentNode, out: TopicWriter): string {
  const entries = entriesOf(node).map(({ terms, descriptions }) =>
    block(
      'dlentry',
      [
        ...terms.map((one) => block('dt', out.line(one))),
        ...descriptions.map((one) => block('dd', out.blocks(one))),
      ].join(''),
    ),
  );
  return entries.length > 0 ? block('dl', entries.join('')) : '';
}

function table(node: ParentNode, out: TopicWriter): string {
  const layout = layOut(node);
  const title = layout.caption ? block('title', out.line(layout.caption)) : '';
  return block('table', title + calsGroup(layout, (cell) => out.flow(cell)));
}

const phrase =
  (name: string, outputclass?: string): Handler<ParentNode, TopicWriter> =>
  (node, out) => {
    // Styled text may hold a picture only within a phrase.
    const content = out.inline(node);
    return tag(name, content.includes('<image') ? tag('ph', content) : content, { outputclass });
  };

const HANDLERS: Handlers<TopicWriter> = {
  paragraph: (node, out) => block('p', out.inline(node)),
  heading: (node, out) => block('p', tag('b', out.inline(node)), { id: node.id, outputclass: 'heading' }),
  thematicBreak: () => block('p', '* * *', { outputclass: 'separator' }),
  blockquote: (node, out) => block('lq', out.blocks(node)),
  alert: (node, out) => block('note', out.blocks(node), { type: node.kind }),
  code: ({ value, lang }) => block('codeblock', escapeXml(value), { outputclass: lang && `language-${lang}` }),
  math: ({ value }) => block('codeblock', escapeXml(value), { outputclass: 'tex' }),
  inlineMath: ({ value }) => tag('codeph', escapeXml(value), { outputclass: 'tex' }),
  inlineCode: ({ value }) => tag('codeph', escapeXml(value)),
  emphasis: phrase('i'),
  strong: phrase('b'),
  delete: phrase('ph', 'line-through'),
  underline: phrase('u'),
  superscript: phrase('sup'),
  subscript: phrase('sub'),
  break: () => '<?linebreak?>\n',
  anchor: ({ id }) => tag('ph', '', { id }),
  list,
  definitionList,
  table,
  link,
  image,
};
