/** The title and body of one DITA topic. */
import { posix } from 'node:path';
import type { Image, Link, List, ParentNode } from '../../../markup/tree.js';
import { isExternal, percentEncode } from '../../../markup/urls.js';
import {
  ChapterWriter,
  type Container,
  checkboxOf,
  definitionEntriesOf,
  type Handler,
  type Handlers,
  itemsOf,
} from '../chapter-writer.js';
import type { Note } from '../footnotes.js';
import type { Outline, Section } from '../sections.js';
import { layOutTable, renderCalsGroup } from '../tables.js';
import { blockTag, escapeXml, tag } from '../xml.js';

export interface TopicContext {
  /** Returns the href of a chapter, heading or anchor from this topic's file, or `undefined` if it is unknown. */
  hrefOf(id: string): string | undefined;
  /** The relative path from this topic's folder to the output's root. */
  pathToRoot: string;
  reportLoss(message: string): void;
}

export class TopicWriter extends ChapterWriter {
  escape = escapeXml;
  private readonly notes: string[] = [];

  constructor(
    outline: Outline,
    private readonly id: string,
    readonly context: TopicContext,
  ) {
    super(outline);
  }

  protected handlers(): Handlers<TopicWriter> {
    return HANDLERS;
  }

  /** A note, quote or table may nest in another only inside a paragraph. */
  override blocks(container: Container): string {
    return this.nestedBlocks(container, /^(alert|blockquote|table)$/, (content) => blockTag('p', content));
  }

  titleAndBody({ heading, blocks }: Section): string {
    const title = blockTag('title', heading ? this.label(heading) : escapeXml(this.outline.chapter.title));
    const body = super.blocks({ children: blocks }) + (this.notes.length > 0 ? blockTag('p', this.notes.join('')) : '');
    return title + (body && blockTag('body', body));
  }

  /** For titles and labels, which may hold a cross-reference only within a phrase. */
  label(container: Container): string {
    const content = this.inline(container);
    return content.includes('<xref') ? tag('ph', content) : content;
  }

  /** DITA allows no footnote in styled text or a title, so each is written at the topic's end and cross-referenced. */
  protected footnote({ number, content }: Note, isFirst: boolean): string {
    const id = `note.${number}`;
    if (isFirst) this.notes.push(blockTag('fn', this.blocks(content), { id, callout: number }));
    return tag('xref', '', { type: 'fn', href: `#${this.id}/${id}` });
  }
}

function hrefAttributes(url: string, { context: surroundings }: TopicWriter): { href: string; scope?: string } {
  if (isExternal(url) || url.startsWith('data:')) return { href: percentEncode(url), scope: 'external' };
  return { href: surroundings.pathToRoot + url };
}

function link(node: Link, out: TopicWriter): string {
  const label = out.label(node);
  if (node.url.startsWith('#')) {
    const href = out.context.hrefOf(node.url.slice(1));
    return href ? tag('xref', label, { href, format: 'dita' }) : label;
  }
  const format = isExternal(node.url) ? 'html' : posix.extname(node.url).slice(1) || 'txt';
  return tag('xref', label, { ...hrefAttributes(node.url, out), format });
}

const image = ({ url, alt, width }: Image, out: TopicWriter): string =>
  tag('image', alt && tag('alt', escapeXml(alt)), {
    ...hrefAttributes(url, out),
    width: /^\d+(px)?$/.exec(width ?? '')?.[0],
  });

function list(node: List, out: TopicWriter): string {
  if (node.ordered && (node.start ?? 1) !== 1) out.context.reportLoss('DITA numbers every list from 1');
  const items = itemsOf(node).map((item) => {
    const [checkbox, content] = [checkboxOf(item), out.blocks(item)];
    return blockTag('li', checkbox ? content.replace(/^(<p>)?/, `$1${checkbox} `) : content);
  });
  return items.length > 0 ? blockTag(node.ordered ? 'ol' : 'ul', items.join('')) : '';
}

function definitionList(node: ParentNode, out: TopicWriter): string {
  const entries = definitionEntriesOf(node).map(({ terms, descriptions }) =>
    blockTag(
      'dlentry',
      [
        ...terms.map((part) => blockTag('dt', out.label(part))),
        ...descriptions.map((part) => blockTag('dd', out.blocks(part))),
      ].join(''),
    ),
  );
  return entries.length > 0 ? blockTag('dl', entries.join('')) : '';
}

function table(node: ParentNode, out: TopicWriter): string {
  const layout = layOutTable(node);
  const title = layout.caption ? blockTag('title', out.label(layout.caption)) : '';
  return blockTag('table', title + renderCalsGroup(layout, (cell) => out.inlineOrBlocks(cell)));
}

const phrase =
  (name: string, outputclass?: string): Handler<ParentNode, TopicWriter> =>
  (node, out) => {
    // Styled text may hold a picture only within a phrase.
    const content = out.inline(node);
    return tag(name, content.includes('<image') ? tag('ph', content) : content, { outputclass });
  };

const HANDLERS: Handlers<TopicWriter> = {
  paragraph: (node, out) => blockTag('p', out.inline(node)),
  heading: (node, out) => blockTag('p', tag('b', out.inline(node)), { id: node.id, outputclass: 'heading' }),
  thematicBreak: () => blockTag('p', '* * *', { outputclass: 'separator' }),
  blockquote: (node, out) => blockTag('lq', out.blocks(node)),
  alert: (node, out) => blockTag('note', out.blocks(node), { type: node.kind }),
  code: ({ value, lang }) => blockTag('codeblock', escapeXml(value), { outputclass: lang && `language-${lang}` }),
  math: ({ value }) => blockTag('codeblock', escapeXml(value), { outputclass: 'tex' }),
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
