/** The usual way to write each inline node, from a dialect's data. */
import { decodeHTML } from 'entities';
import {
  type Link,
  type NodeOf,
  type PluginCall,
  type SpanType,
  type TemplateCall,
  text,
  type WikiLink,
} from '../tree.js';
import { isExternal, percentDecode } from '../urls.js';
import { textOf } from '../walk.js';
import type { Handlers } from './dialect.js';
import type { MarkupWriter } from './markup-writer.js';

const SPAN_NAMES: Record<SpanType, [what: string, tag: string]> = {
  emphasis: ['italics', 'em'],
  strong: ['bold text', 'strong'],
  delete: ['struck text', 'del'],
  underline: ['underlining', 'u'],
  superscript: ['superscript', 'sup'],
  subscript: ['subscript', 'sub'],
};
const ONE_LINE_PLACES = new Set([
  'heading',
  'tableCell',
  'tableCaption',
  'listItem',
  'definitionTerm',
  'definitionDescription',
  'link',
  'wikiLink',
]);

export const pluginSource = ({ name, args, form }: PluginCall): string =>
  form || args.includes('>>') || !/^[A-Z]/.test(name)
    ? `<?plugin${form ? '-form' : ''} ${name} ${args && `${args} `}?>`
    : `<<${name}${args && ` ${args}`}>>`;

export const templateSource = ({ name, args }: TemplateCall): string => {
  let position = 0;
  const written = args.map(([key, value]) =>
    key === String(position + 1) && !value.includes('=') && ++position ? value : `${key}=${value}`,
  );
  return `{{${[name, ...written].join('|')}}}`;
};

function span(node: NodeOf<SpanType>, out: MarkupWriter): string {
  const { spans, spansHugWords, html } = out.dialect;
  if (out.within.includes(node.type)) return out.inline(node);
  const words = textOf(node);
  const touchesWord =
    /[\p{L}\p{N}]\S$/u.test(out.before.slice(-1) + words.charAt(0)) ||
    /^\S[\p{L}\p{N}]/u.test(words.slice(-1) + (out.next?.type === 'text' ? out.next.value : ''));
  const [what, tag] = SPAN_NAMES[node.type];
  const own = spansHugWords && touchesWord ? undefined : spans[node.type];
  if (!own) out.lose(spans[node.type] ? `${what} inside a word` : what);
  const [open, close] = own ?? [html?.(`<${tag}>`, false) ?? '', html?.(`</${tag}>`, false) ?? ''];
  const content = out.inline(node, open);
  const core = content.trim();
  return core ? content.replace(core, () => open + core + close) : content;
}

/** The label as markup, or the empty string if it says only what the target does. */
export function labelOf(node: Link | WikiLink, target: string, out: MarkupWriter): string {
  const [only, second] = node.children;
  return !second && only?.type === 'text' && only.value === target ? '' : out.inline(node, '[').trim();
}

const labelAndTarget = (node: Link | WikiLink, target: string, out: MarkupWriter): string =>
  out.inline({
    ...node,
    children:
      textOf(node) === target || node.children.length === 0 ? [text(target)] : [...node.children, text(` (${target})`)],
  });

function wikiLink(node: WikiLink, out: MarkupWriter): string {
  const { target, embed } = node;
  const isPicture = embed && /\.\w{3,4}$/.test(target) && !/\.md$/.test(target);
  if (isPicture) return out.node({ type: 'image', url: target, alt: node.children.map(textOf).join('') });
  if (embed) out.lose('an embedded page');
  const written = out.dialect.wikiLink(target, labelOf(node, target, out));
  if (written === undefined) out.lose('a link to that name');
  return written ?? labelAndTarget(node, target, out);
}

function link(node: Link, out: MarkupWriter): string {
  const { url, title, children } = node;
  if (title) out.lose('the title of a link');
  // Other markups have no relative addresses: what is not a URL is a page.
  if (!isExternal(url) && url !== '')
    return out.node({ type: 'wikiLink', target: percentDecode(url).replace(/\.md(?=#|$)/, ''), children });
  const written = url ? out.dialect.link(url, labelOf(node, url, out)) : out.inline(node);
  return written ?? out.fallBack(node, 'a link to that address', () => labelAndTarget(node, url, out));
}

function call(node: PluginCall | TemplateCall, source: string, out: MarkupWriter): string {
  if (out.dialect.calls?.includes(node.type)) return source;
  out.lose(`a call of the ${node.type} ${node.name}`);
  return out.text(source);
}

export const INLINE_HANDLERS = {
  text({ value }, out) {
    const keepsLines = out.dialect.keepsLines && !out.within.some((type) => ONE_LINE_PLACES.has(type));
    const lines = keepsLines ? value.split(/[ \t]*\n\s*/) : [value.replaceAll('\n', ' ')];
    const placeOf = (at: number) => ({
      within: out.within,
      before: at === 0 ? out.before : '',
      next: at === lines.length - 1 ? out.next : undefined,
    });
    return lines.map((line, at) => out.dialect.escape(line, placeOf(at), out)).join('\n');
  },
  emphasis: span,
  strong: span,
  delete: span,
  underline: span,
  superscript: span,
  subscript: span,
  inlineCode: (node, out) =>
    out.dialect.inlineCode?.(node.value.replaceAll('\n', ' '), out) ??
    out.fallBack(node, 'that code within a line', () => out.text(node.value)),
  inlineMath({ value }, out) {
    out.lose('a formula');
    return out.node({ type: 'inlineCode', value });
  },
  break: (node, out) => out.dialect.lineBreak ?? out.fallBack(node, 'a line break', () => ' '),
  link,
  wikiLink,
  image(node, out) {
    const written = out.dialect.image?.(node);
    if (written === undefined)
      return out.fallBack(node, 'that picture', () => out.text(node.alt ? `${node.alt} (${node.url})` : node.url));
    const lost = (['alt', 'title', 'width', 'height', 'align'] as const).filter(
      (key) => node[key] && !out.dialect.imageKeeps?.includes(key),
    );
    if (lost.length > 0) out.lose(`a picture’s ${lost.join(' and ')}`);
    if (!lost.includes('alt')) return written;
    out.before += written;
    return written + out.text(` (${node.alt})`);
  },
  anchor: (node, out) => out.fallBack(node, 'a named anchor', () => ''),
  footnoteReference({ identifier }, out) {
    out.lose('footnotes');
    return out.text(`[${identifier}]`);
  },
  plugin: (node, out) => call(node, pluginSource(node), out),
  template: (node, out) => call(node, templateSource(node), out),
  html(node, out) {
    const written = out.dialect.html?.(node.value, node.block ?? false);
    if (written !== undefined) return written;
    if (/^<br\s*\/?>$/i.test(node.value)) return out.node({ type: 'break' });
    out.lose('HTML');
    const words = text(decodeHTML(textOf(node)).trim());
    return out.node(node.block ? { type: 'paragraph', children: [words] } : words);
  },
} satisfies Handlers;
