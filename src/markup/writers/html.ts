import { toBasicNodes } from '../basic-nodes.js';
import { anchorFor } from '../headings.js';
import type { Alert, Code, Footnote, List, ListItem, Node, NodeOf, ParentNode, UnknownMarkup, Video } from '../tree.js';
import { text } from '../tree.js';
import { percentEncode } from '../urls.js';

export interface HtmlOptions {
  /** Returns the HTML inside a code block, or `undefined` to write the code as escaped text. */
  highlight?: (code: string, lang: string) => string | undefined;
  /** Returns the HTML for a formula. Without this option, the TeX source is shown. */
  typeset?: (tex: string, display: boolean) => string;
  /** Translates the few words that the writer adds, such as an alert's title. */
  translate?: (words: string) => string;
  /** Returns the address of a video's player, or `undefined` to write a link. */
  findPlayer?: (url: string) => string | undefined;
  /** Whether markup that Sheaf does not know is marked, for editors. */
  marksUnknown?: boolean;
  /** Writing throws `OutputTooLarge` past this many characters. */
  maxLength?: number;
}

export class OutputTooLarge extends Error {}

type Attributes = Record<string, string | number | undefined>;

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const VOID_TAGS = new Set(['input', 'img', 'br', 'hr']);

export const escapeHtml = (text: string): string => text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? '');

function startTag(tag: string, attributes: Attributes = {}): string {
  let html = `<${tag}`;
  for (const name in attributes) {
    const value = attributes[name];
    if (value !== undefined) html += ` ${name}="${escapeHtml(String(value))}"`;
  }
  return html + (VOID_TAGS.has(tag) ? ' />' : '>');
}

/** Builds HTML incrementally: pass blocks to `nodes`, then call `end`. The other methods are for the handlers below. */
export class HtmlWriter {
  private html = '';
  private atLineStart = true;
  private readonly citedFootnotes = new Set<string>();
  readonly footnotes: Footnote[] = [];

  constructor(readonly options: HtmlOptions) {}

  /** Appends the footnotes and returns the whole HTML. */
  end(): string {
    const writeFootnotes = (): void => {
      for (const note of this.footnotes) footnote(note, this);
    };
    if (this.footnotes.length > 0) this.container('ol', writeFootnotes, { class: 'footnotes' });
    return this.html;
  }

  raw(html: string): void {
    if (html === '') return;
    this.html += html;
    this.atLineStart = html.endsWith('\n');
    if (this.html.length > (this.options.maxLength ?? Number.POSITIVE_INFINITY)) throw new OutputTooLarge();
  }

  newline(): void {
    if (!this.atLineStart) this.raw('\n');
  }

  line(html: string): void {
    this.newline();
    this.raw(`${html}\n`);
  }

  /** Translates a label that the writer adds. */
  words(english: string): string {
    return this.options.translate?.(english) ?? english;
  }

  nodes(nodes: Node[]): void {
    for (const node of nodes) (HANDLERS[node.type] as Handler<Node>)(node, this);
  }

  inline(tag: string, children: Node[], attributes?: Attributes): void {
    this.raw(startTag(tag, attributes));
    this.nodes(children);
    if (!VOID_TAGS.has(tag)) this.raw(`</${tag}>`);
  }

  /** Writes an element on a line of its own. */
  block(tag: string, children: Node[], attributes?: Attributes): void {
    this.newline();
    this.inline(tag, children, attributes);
    this.raw('\n');
  }

  /** Writes an element with its start and end tags each on a line of their own. */
  container(tag: string, writeContent: () => void, attributes?: Attributes): void {
    this.line(startTag(tag, attributes));
    writeContent();
    this.line(`</${tag}>`);
  }

  /** Returns the id that a footnote's back link points to, or `undefined` if an earlier citation has it. */
  claimCitationId(identifier: string): string | undefined {
    if (this.citedFootnotes.has(identifier)) return undefined;
    this.citedFootnotes.add(identifier);
    return `fnref:${identifier}`;
  }
}

type Handler<Handled extends Node> = (node: Handled, out: HtmlWriter) => void;

function listItem(item: ListItem, out: HtmlWriter, spread: boolean): void {
  out.newline();
  out.raw(item.checked === undefined ? '<li>' : '<li class="task">');
  if (item.checked !== undefined) {
    const label = out.words(item.checked ? 'Done' : 'To do');
    const checked = item.checked ? '' : undefined;
    out.raw(`${startTag('input', { type: 'checkbox', disabled: '', checked, 'aria-label': label })} `);
  }
  item.children.forEach((child, at) => {
    const omitsParagraphTag = child.type === 'paragraph' && !spread && item.children[at - 1]?.type !== 'paragraph';
    out.nodes(omitsParagraphTag ? child.children : [child]);
  });
  out.raw('</li>\n');
}

function list({ ordered, start, spread, children }: List, out: HtmlWriter): void {
  const writeItems = (): void => {
    for (const item of children) if (item.type === 'listItem') listItem(item, out, spread);
  };
  out.container(ordered ? 'ol' : 'ul', writeItems, { start });
}

function code({ value, lang }: Code, out: HtmlWriter): void {
  const content = (lang && out.options.highlight?.(value, lang)) || escapeHtml(value);
  // A scrolling block must be reachable by keyboard. Without highlighting, the output stays exactly CommonMark's.
  const pre = startTag('pre', { tabindex: out.options.highlight && 0 });
  out.line(`${pre}${startTag('code', { class: lang && `language-${lang}` })}${content}${value && '\n'}</code></pre>`);
}

function table({ children }: ParentNode, out: HtmlWriter): void {
  const rows = children.filter((child) => child.type === 'tableRow');
  const isHead = (row: Node): boolean =>
    row.type === 'tableRow' && row.children.every((cell) => cell.type === 'tableCell' && cell.header && !cell.rowSpan);
  const headRows = rows[0] && isHead(rows[0]) ? 1 : 0;
  out.container('table', () => {
    out.nodes(children.filter((child) => child.type === 'tableCaption'));
    if (headRows > 0) out.container('thead', () => out.nodes(rows.slice(0, headRows)));
    if (rows.length > headRows) out.container('tbody', () => out.nodes(rows.slice(headRows)));
  });
}

function alert({ kind, fold, children }: Alert, out: HtmlWriter): void {
  const [first, ...rest] = children;
  const hasTitle = first?.type === 'title';
  const title = hasTitle ? first.children : [text(out.words(kind.charAt(0).toUpperCase() + kind.slice(1)))];
  const writeContent = (): void => {
    out.block(fold ? 'summary' : 'p', title, { class: 'alert-title' });
    out.nodes(hasTitle ? rest : children);
  };
  const attributes = fold ? { open: fold === 'open' ? '' : undefined } : { role: 'note' };
  out.container(fold ? 'details' : 'div', writeContent, { class: `alert alert-${kind}`, ...attributes });
}

function video(node: Video, out: HtmlWriter): void {
  const src = out.options.findPlayer?.(node.url);
  if (!src) out.nodes(toBasicNodes(node));
  else
    out.inline('iframe', [], {
      class: 'video',
      src,
      title: node.title || out.words('Video'),
      loading: 'lazy',
      allow: 'fullscreen; picture-in-picture; encrypted-media',
      sandbox: 'allow-scripts allow-same-origin allow-popups allow-presentation',
      // YouTube refuses to play without a referrer. This one does not name the page.
      referrerpolicy: 'strict-origin',
    });
}

function unknown({ name, block, children }: UnknownMarkup, out: HtmlWriter): void {
  const attributes = {
    class: 'unknown',
    'data-name': name,
    title: `${out.words('Sheaf does not know this markup')}: ${name}`,
  };
  if (!out.options.marksUnknown) out.nodes(children);
  else if (block) out.container('div', () => out.nodes(children), attributes);
  else out.inline('span', children, attributes);
}

function footnote({ identifier, children }: Footnote, out: HtmlWriter): void {
  const backLink = startTag('a', { href: `#fnref:${identifier}`, 'aria-label': out.words('Back to the text') });
  const writeContent = (): void => {
    out.nodes(children);
    out.raw(`${backLink}↩︎</a>`);
  };
  out.container('li', writeContent, { id: `fn:${identifier}` });
}

const renderFormula = (tex: string, display: boolean, out: HtmlWriter): string =>
  out.options.typeset?.(tex, display) ?? escapeHtml(tex);

const HANDLERS: { [Type in Node['type']]: Handler<NodeOf<Type>> } = {
  root: (node, out) => out.nodes(node.children),
  paragraph: (node, out) => out.block('p', node.children),
  heading: (node, out) => out.block(`h${node.depth}`, node.children, { id: node.id }),
  thematicBreak: (_node, out) => out.line('<hr />'),
  blockquote: (node, out) => out.container('blockquote', () => out.nodes(node.children)),
  alert,
  // Without a script, tabs are titled sections.
  tabs: (node, out) => out.container('div', () => out.nodes(node.children), { class: 'tab-group' }),
  tab: (node, out) => out.container('div', () => out.nodes(node.children), { class: 'tab-panel' }),
  title: (node, out) => out.block('p', node.children, { class: 'tab-title' }),
  video,
  unknown,
  list,
  listItem: (node, out) => listItem(node, out, true),
  code,
  math: (node, out) => out.line(`<div class="math">${renderFormula(node.value, true, out)}</div>`),
  table,
  tableCaption: (node, out) => out.block('caption', node.children),
  definitionList: (node, out) => out.container('dl', () => out.nodes(node.children)),
  definitionTerm: (node, out) => out.block('dt', node.children),
  definitionDescription: ({ children: [first, ...rest] }, out) =>
    out.block('dd', [...(first?.type === 'paragraph' ? first.children : first ? [first] : []), ...rest]),
  tableRow: (node, out) => out.container('tr', () => out.nodes(node.children)),
  tableCell: ({ header, children, align, colSpan, rowSpan }, out) =>
    out.block(header ? 'th' : 'td', children, { align, colspan: colSpan, rowspan: rowSpan }),
  footnoteDefinition: (node, out) => out.footnotes.push(node),
  footnoteReference: ({ identifier }, out) => {
    const link = startTag('a', { href: `#fn:${identifier}`, id: out.claimCitationId(identifier) });
    out.raw(`<sup>${link}${escapeHtml(identifier)}</a></sup>`);
  },
  html: (node, out) => (node.block ? out.line(node.value) : out.raw(node.value)),
  element: (node, out) => out.inline(node.tag, node.children, node.attributes),
  text: (node, out) => out.raw(escapeHtml(node.value)),
  emphasis: (node, out) => out.inline('em', node.children),
  strong: (node, out) => out.inline('strong', node.children),
  delete: (node, out) => out.inline('del', node.children),
  underline: (node, out) => out.inline('u', node.children),
  superscript: (node, out) => out.inline('sup', node.children),
  subscript: (node, out) => out.inline('sub', node.children),
  anchor: ({ id }, out) => out.inline('span', [], { id: anchorFor(id) }),
  inlineCode: (node, out) => out.raw(`<code>${escapeHtml(node.value)}</code>`),
  inlineMath: (node, out) => out.raw(`<span class="math">${renderFormula(node.value, false, out)}</span>`),
  break: (_node, out) => out.raw('<br />\n'),
  link: ({ url, title, className, children }, out) =>
    out.inline('a', children, { href: percentEncode(url), title, class: className }),
  image: ({ url, alt, title, width, height, align }, out) =>
    out.raw(startTag('img', { src: percentEncode(url), alt, title, width, height, class: align && `align-${align}` })),
  // A wiki resolves and expands these before writing. Outside a wiki, they show what the author wrote.
  wikiLink: ({ target, children }, out) =>
    out.inline('a', children.length > 0 ? children : [{ type: 'text', value: target }], {
      href: percentEncode(target.replaceAll(':', '%3A')),
    }),
  plugin: ({ name, args }, out) => out.raw(escapeHtml(`<<${name}${args && ` ${args}`}>>`)),
  template: (node, out) => out.raw(escapeHtml(node.source)),
  include: (node, out) => out.raw(escapeHtml(node.source)),
  compositeCode: (node, out) => out.nodes(toBasicNodes(node)),
};

/** Writes a tree as an HTML fragment. It trusts the tree: sanitise what users wrote first. */
export function writeHtml(tree: Node, options: HtmlOptions = {}): string {
  const out = new HtmlWriter(options);
  out.nodes([tree]);
  return out.end();
}
