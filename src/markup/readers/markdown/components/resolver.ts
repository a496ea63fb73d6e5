/** Replaces the placeholders in a parsed page with the nodes of their components. */
import { type Image, type Link, MAX_NESTING, type Node, type NodeOf, type ParentNode, text } from '../../../tree.js';
import { isInline, textOf, visit } from '../../../walk.js';
import { escapeHtml } from '../../../writers/html.js';
import { buildCode } from '../../constructs.js';
import { joinTexts, toBlocks, toInlines } from '../../node-lists.js';
import { DELIMITER, PLACEHOLDER } from './extract.js';
import { buildFallback } from './handlers/fallback.js';
import { buildUnknown } from './nodes.js';
import type { Call, Component, Dialect } from './types.js';

export interface ParsedPage {
  source: string;
  dialect: Dialect;
  components: Component[];
  /** The parsed content of each component that has any. */
  contents: Map<Component, ParentNode>;
  parseInline(markdown: string): Node[];
}

/** The most levels that a handler puts around its content. */
const LEVELS_PER_COMPONENT = 3;
const HTML_TAG_OR_COMMENT = /<!--[\s\S]*?(?:-->|$)|<[a-z][^<>]*>/gi;
const HTML_ATTRIBUTE = /\s[\w-]+=(?:"[^"]*"|'[^']*'|[^\s>]+)/g;

/** Adds text to the block of HTML before it, where a paragraph would break the line. */
function joinHtml(nodes: Node[]): Node[] {
  const joined: Node[] = [];
  for (const node of nodes) {
    const last = joined.at(-1);
    const html = node.type === 'text' ? escapeHtml(node.value) : node.type === 'html' ? node.value : undefined;
    if (html !== undefined && last?.type === 'html' && last.block) last.value += html;
    else joined.push(node);
  }
  return joined;
}

function trimCode(code: string): string {
  const start = code.search(/\S/);
  return start < 0 ? '' : code.slice(code.lastIndexOf('\n', start) + 1).trimEnd();
}

function setLines(nodes: Node[], line: number): Node[] {
  for (const node of nodes) {
    if (node.line || node.type === 'text') continue;
    node.line = line;
    if ('children' in node) setLines(node.children, line);
  }
  return nodes;
}

export class Resolver {
  /** A link definition can give its URL and title to any number of links. */
  private readonly cache = { urls: new Map<string, string | Component>(), words: new Map<string, string>() };

  constructor(private readonly page: ParsedPage) {}

  resolve(nodes: Node[], depth: number): Node[] {
    return joinTexts(nodes.flatMap((node) => this.resolveNode(node, depth)));
  }

  private resolveNode(node: Node, depth: number): Node[] {
    if (depth >= MAX_NESTING && 'children' in node) {
      const words = text(this.restore(textOf(node)));
      return isInline(node) ? [words] : [buildCode([words])];
    }
    if (node.type === 'text') return this.split(node.value, text, (one) => this.build(one, depth));
    if (node.type === 'html') return this.resolveHtml(node, depth);
    if (node.type === 'code' && node.value.includes(DELIMITER))
      return setLines([buildCode(this.toCode(node.value), node.lang && this.restore(node.lang))], node.line ?? 1);
    if ('children' in node) {
      // One level is kept for the parts of a list or table, which cannot be replaced by code.
      const hasParts = node.type === 'list' || node.type === 'table' || node.type === 'tableRow';
      node.children = this.resolve(node.children, hasParts && depth + 1 >= MAX_NESTING ? depth : depth + 1);
      if (node.type === 'paragraph') return toBlocks(node.children, node.line);
      if (isInline(node) || node.type === 'heading' || node.type === 'title' || node.type === 'definitionTerm')
        node.children = toInlines(node.children);
    }
    if (node.type === 'link' || node.type === 'image') return [this.resolveUrl(node)];
    if (node.type === 'template')
      node.args = node.args.map(([name, value]) => [this.restore(name), this.restore(value)]);
    for (const [key, value] of Object.entries(node))
      if (typeof value === 'string' && value.includes(DELIMITER)) Object.assign(node, { [key]: this.restore(value) });
    return [node];
  }

  private split(value: string, fromText: (part: string) => Node, fromComponent: (one: Component) => Node[]): Node[] {
    return value.split(PLACEHOLDER).flatMap((part, index) => {
      const component = index % 2 === 1 ? this.page.components[Number(part)] : undefined;
      return component ? fromComponent(component) : part === '' ? [] : [fromText(part)];
    });
  }

  private toCode(value: string): Node[] {
    return this.split(value, text, (component) => {
      const call = this.callFor(component, MAX_NESTING);
      return setLines([component.definition?.toCode?.(call) ?? text(call.source)], component.line);
    });
  }

  /** Returns `value` as plain text, in which most components appear as written. */
  private restore(value: string): string {
    if (!value.includes(DELIMITER)) return value;
    const words =
      this.cache.words.get(value) ??
      this.toCode(value)
        .map((node) => (node.type === 'include' ? node.source : textOf(node)))
        .join('');
    this.cache.words.set(value, words);
    return words;
  }

  /** Returns the URL with its components filled in, or the first component whose value is not known. */
  private fillUrl(url: string): string | Component {
    let filled = this.cache.urls.get(url);
    if (filled !== undefined) return filled;
    const known = url.replace(PLACEHOLDER, (_placeholder, number) => {
      const component = this.page.components[number];
      const value = component?.definition?.toUrl?.(component.tag.args);
      if (value === undefined) filled ??= component;
      return value ?? '';
    });
    this.cache.urls.set(url, filled ?? known);
    return filled ?? known;
  }

  private resolveUrl(node: Link | Image): Node {
    if (node.title) node.title = this.restore(node.title);
    if (node.type === 'image') node.alt = this.restore(node.alt);
    const url = node.url.includes(DELIMITER) ? this.fillUrl(node.url) : node.url;
    const [before, number] = node.url.split(PLACEHOLDER);
    const isSourcePath = before === '' && /^(?:rel)?ref$/.test(this.page.components[Number(number)]?.tag.name ?? '');
    if (typeof url === 'string') return Object.assign(node, { url }, isSourcePath && { isSourcePath });
    const label = node.type === 'link' ? node.children : [text(node.alt)];
    return { ...buildUnknown(this.callFor(url, MAX_NESTING), label), line: node.line };
  }

  private resolveHtml(node: NodeOf<'html'>, depth: number): Node[] {
    if (!node.value.includes(DELIMITER)) return [node];
    const fillAttribute = (attribute: string): string => {
      const values = attribute.split(PLACEHOLDER).map((part, index) => {
        const value = index % 2 === 1 ? this.fillUrl(DELIMITER + part + DELIMITER) : undefined;
        return value === undefined ? part : typeof value === 'string' ? escapeHtml(value) : undefined;
      });
      return values.includes(undefined) ? '' : values.join('');
    };
    const html = node.value.replace(HTML_TAG_OR_COMMENT, (tag) =>
      (tag[1] === '!' ? tag : tag.replace(HTML_ATTRIBUTE, fillAttribute)).replace(PLACEHOLDER, ''),
    );
    const nodes = this.split(
      html,
      (value) => ({ ...node, value }),
      (component) => this.build(component, depth),
    );
    return node.block ? toBlocks(joinHtml(nodes), node.line) : nodes;
  }

  private build(component: Component, depth: number): Node[] {
    const call = this.callFor(component, depth + LEVELS_PER_COMPONENT);
    return setLines(component.definition?.build(call) ?? buildFallback(call), component.line);
  }

  private callFor(component: Component, depth: number): Call {
    const { source, dialect, contents, parseInline } = this.page;
    const { tag, isMultiline, standsAlone } = component;
    const arg = (...names: string[]): string | undefined => names.map((name) => tag.args.get(name)).find(Boolean);
    let content: Node[] | undefined;
    return {
      name: tag.name,
      label: dialect.label(tag.name),
      args: tag.args,
      parent: component.parent?.tag,
      source: source.slice(tag.start, component.end),
      isJsx: dialect.isJsx,
      hasContent: /\S/.test(component.content),
      isMultiline,
      standsAlone,
      content: () => (content ??= this.resolve(contents.get(component)?.children ?? [], depth)),
      code: () => this.toCode(trimCode(component.content)),
      arg,
      words(...names) {
        const value = arg(...names);
        if (value === undefined) return [];
        if (dialect.isJsx) return [text(value)];
        // Hugo does not expand a shortcode in an argument, and it must not become a template call either.
        const nodes = parseInline(value).map((node) => (node.type === 'template' ? text(node.source) : node));
        for (const node of nodes) visit(node, (one) => one.line && Object.assign(one, { line: component.line }));
        return nodes;
      },
    };
  }
}
