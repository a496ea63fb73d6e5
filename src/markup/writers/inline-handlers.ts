/** The default handler for each inline node, driven by the dialect's settings. */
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
import type { Handlers, WriterState } from './dialect.js';

const SPAN_FALLBACKS: Record<SpanType, [feature: string, tag: string]> = {
  emphasis: ['italics', 'em'],
  strong: ['bold text', 'strong'],
  delete: ['struck text', 'del'],
  underline: ['underlining', 'u'],
  superscript: ['superscript', 'sup'],
  subscript: ['subscript', 'sub'],
};
const ONE_LINE_CONTAINERS = new Set([
  'heading',
  'tableCell',
  'tableCaption',
  'listItem',
  'definitionTerm',
  'definitionDescription',
  'link',
  'wikiLink',
]);

/** Returns a plugin call's source, in the short `<<Name>>` form where that can express it. */
export const formatPluginCall = ({ name, args, form }: PluginCall): string =>
  form || args.includes('>>') || !/^[A-Z]/.test(name)
    ? `<?plugin${form ? '-form' : ''} ${name} ${args && `${args} `}?>`
    : `<<${name}${args && ` ${args}`}>>`;

/** Returns a template call's source, with positional arguments unnamed where possible. */
export const formatTemplateCall = ({ name, args }: TemplateCall): string => {
  let position = 0;
  const written = args.map(([key, value]) =>
    key === String(position + 1) && !value.includes('=') && ++position ? value : `${key}=${value}`,
  );
  return `{{${[name, ...written].join('|')}}}`;
};

function span(node: NodeOf<SpanType>, out: WriterState): string {
  const { spans, spansNeedWordBoundary, html } = out.dialect;
  if (out.ancestors.includes(node.type)) return out.renderInline(node);
  const plainText = textOf(node);
  const touchesWord =
    /[\p{L}\p{N}]\S$/u.test(out.before.slice(-1) + plainText.charAt(0)) ||
    /^\S[\p{L}\p{N}]/u.test(plainText.slice(-1) + (out.next?.type === 'text' ? out.next.value : ''));
  const [feature, tag] = SPAN_FALLBACKS[node.type];
  const markers = spansNeedWordBoundary && touchesWord ? undefined : spans[node.type];
  if (!markers) out.reportLoss(spans[node.type] ? `${feature} inside a word` : feature);
  const [open, close] = markers ?? [html?.(`<${tag}>`, false) ?? '', html?.(`</${tag}>`, false) ?? ''];
  const content = out.renderInline(node, open);
  const trimmed = content.trim();
  return trimmed ? content.replace(trimmed, () => open + trimmed + close) : content;
}

/** Returns a link's label as markup, or the empty string if it only repeats the target. */
export function renderLabel(node: Link | WikiLink, target: string, out: WriterState): string {
  const [only, second] = node.children;
  return !second && only?.type === 'text' && only.value === target ? '' : out.renderInline(node, '[').trim();
}

const renderLinkAsText = (node: Link | WikiLink, target: string, out: WriterState): string =>
  out.renderInline({
    ...node,
    children:
      textOf(node) === target || node.children.length === 0 ? [text(target)] : [...node.children, text(` (${target})`)],
  });

function wikiLink(node: WikiLink, out: WriterState): string {
  const { target, embed } = node;
  const isPicture = embed && /\.\w{3,4}$/.test(target) && !/\.md$/.test(target);
  if (isPicture) return out.render({ type: 'image', url: target, alt: node.children.map(textOf).join('') });
  if (embed) out.reportLoss('an embedded page');
  const written = out.dialect.wikiLink(target, renderLabel(node, target, out));
  if (written === undefined) out.reportLoss('a link to that name');
  return written ?? renderLinkAsText(node, target, out);
}

function link(node: Link, out: WriterState): string {
  const { url, title, children } = node;
  if (title) out.reportLoss('the title of a link');
  // Other markups have no relative URLs, so anything but an external URL is a page.
  if (!isExternal(url) && url !== '')
    return out.render({ type: 'wikiLink', target: percentDecode(url).replace(/\.md(?=#|$)/, ''), children });
  const written = url ? out.dialect.link(url, renderLabel(node, url, out)) : out.renderInline(node);
  return written ?? out.renderFallback(node, 'a link to that address', () => renderLinkAsText(node, url, out));
}

function renderCall(node: PluginCall | TemplateCall, source: string, out: WriterState): string {
  if (out.dialect.supportedCalls?.includes(node.type)) return source;
  out.reportLoss(`a call of the ${node.type} ${node.name}`);
  return out.renderText(source);
}

export const INLINE_HANDLERS = {
  text({ value }, out) {
    const keepsSoftBreaks = out.dialect.keepsSoftBreaks && !out.ancestors.some((type) => ONE_LINE_CONTAINERS.has(type));
    const lines = keepsSoftBreaks ? value.split(/[ \t]*\n\s*/) : [value.replaceAll('\n', ' ')];
    const contextAt = (at: number) => ({
      ancestors: out.ancestors,
      before: at === 0 ? out.before : '',
      next: at === lines.length - 1 ? out.next : undefined,
    });
    return lines.map((line, at) => out.dialect.escape(line, contextAt(at), out)).join('\n');
  },
  emphasis: span,
  strong: span,
  delete: span,
  underline: span,
  superscript: span,
  subscript: span,
  inlineCode: (node, out) =>
    out.dialect.inlineCode?.(node.value.replaceAll('\n', ' '), out) ??
    out.renderFallback(node, 'that code within a line', () => out.renderText(node.value)),
  inlineMath({ value }, out) {
    out.reportLoss('a formula');
    return out.render({ type: 'inlineCode', value });
  },
  break: (node, out) => out.dialect.lineBreak ?? out.renderFallback(node, 'a line break', () => ' '),
  link,
  wikiLink,
  image(node, out) {
    const written = out.dialect.image?.(node);
    if (written === undefined)
      return out.renderFallback(node, 'that picture', () =>
        out.renderText(node.alt ? `${node.alt} (${node.url})` : node.url),
      );
    const lost = (['alt', 'title', 'width', 'height', 'align'] as const).filter(
      (key) => node[key] && !out.dialect.imageAttributes?.includes(key),
    );
    if (lost.length > 0) out.reportLoss(`a picture’s ${lost.join(' and ')}`);
    if (!lost.includes('alt')) return written;
    out.before += written;
    return written + out.renderText(` (${node.alt})`);
  },
  anchor: (node, out) => out.renderFallback(node, 'a named anchor', () => ''),
  footnoteReference({ identifier }, out) {
    out.reportLoss('footnotes');
    return out.renderText(`[${identifier}]`);
  },
  plugin: (node, out) => renderCall(node, formatPluginCall(node), out),
  template: (node, out) => renderCall(node, formatTemplateCall(node), out),
  html(node, out) {
    const written = out.dialect.html?.(node.value, node.block ?? false);
    if (written !== undefined) return written;
    if (/^<br\s*\/?>$/i.test(node.value)) return out.render({ type: 'break' });
    out.reportLoss('HTML');
    const plainText = text(decodeHTML(textOf(node)).trim());
    return out.render(node.block ? { type: 'paragraph', children: [plainText] } : plainText);
  },
} satisfies Handlers;
