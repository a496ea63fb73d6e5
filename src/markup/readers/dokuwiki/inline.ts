import { type Node, text } from '../../tree.js';
import { asBlocks, rewrite } from '../../walk.js';
import type { Reading } from '../blocks.js';
import { InlineGrammar, type InlineRule, type SpanRule } from '../inline.js';
import { pluginCall, templateCall } from '../inline-rules.js';
import { contentsCall } from '../macro-calls.js';
import { EMAIL, readLink, readMedia, readPluginCall } from './links.js';
import { nameOf } from './names.js';
import { closingOf, VERBATIM_START } from './verbatim.js';

/** Tags of common plugins that only arrange or colour what is inside them. */
export const LAYOUT_TAG = /<\/?(?:WRAP|block|div|note|box|columns|newcolumn|hidden|sortable)(?:[ |][^<>\n]{0,300})?>/;
const STYLE_TAG = /<\/?(?:wrap|inline|span|color|fc|fs|ff|hi|todo)(?: [^<>\n]{0,300})?>/;

const withoutEdgeLines = (value: string): string => value.replace(/^[ \t]*\n/, '').replace(/\n[ \t]*$/, '');

/** `<code language file-name [options]>`, where `-` is no language. */
function listing(tag: string, content: string): Node[] {
  const [, lang = '-', ...name] = tag.slice(1, -1).replace(/\[.*/, '').trim().split(/\s+/);
  const code: Node = { type: 'code', value: withoutEdgeLines(content), ...(lang !== '-' && { lang }) };
  if (name.length === 0) return [code];
  return [{ type: 'paragraph', children: [{ type: 'inlineCode', value: name.join(' ') }] }, code];
}

const verbatim: InlineRule = {
  starts: VERBATIM_START,
  read(match, scanner) {
    const value = scanner.takeUntil(closingOf(match));
    if (value === undefined) return undefined;
    if (match[2]) return listing(match[0], value);
    switch (match[1]) {
      case 'html':
        return { type: 'html', value };
      case 'HTML':
        return { type: 'html', value: value.trim(), block: true };
      case 'php':
        return { type: 'inlineCode', value };
      case 'PHP':
        return { type: 'code', lang: 'php', value: withoutEdgeLines(value) };
      default:
        return text(value);
    }
  },
};

export const LINK = /\[\[((?:(?!\[\[|\]\](?!\]))[\s\S]){1,2000})\]\]/;
export const MEDIA = /\{\{([^{}]{1,2000})\}\}/;

const link: InlineRule = { starts: LINK, read: ([, inside = '']) => readLink(inside) };

const media: InlineRule = {
  starts: MEDIA,
  read([source, inside = ''], { reading }) {
    const [, name, value = ''] = /^\s*(\w+)>(.*)$/s.exec(inside) ?? [];
    if (name === undefined) return readMedia(inside);
    return readPluginCall(name, value, reading) ?? { type: 'inlineCode', value: source };
  },
};

/** `~~NAME~~`. Those that steer DokuWiki's cache and its own table of contents have nothing to show. */
const control: InlineRule = {
  starts: /~~([A-Z]{3,30})(?:[>:]([^~\n]{0,500}))?~~/,
  read([source, name = '', value], { reading }) {
    if (name === 'TOC') return contentsCall();
    if (['NOTOC', 'NOCACHE', 'CLEARFIX', 'DISCUSSION'].includes(name)) return [];
    if (name !== 'REDIRECT' || !value || value.includes('://')) return { type: 'inlineCode', value: source };
    const target = readLink(value);
    reading.meta.redirect = target?.type === 'wikiLink' ? target.target : nameOf(value);
    return target;
  },
};

const bareAddress: InlineRule = {
  starts:
    /(?<![\p{L}\p{N}])(?:(?:https?|ftps?|ircs?):\/\/|www\.(?=[\w-]{1,63}\.))(?:(?!%%)[\p{L}\p{N}_/#~:.?+=&%@!;,-]){0,2000}[\p{L}\p{N}/=]/u,
  read: ([address]) => ({
    type: 'link',
    url: address.startsWith('www.') ? `http://${address}` : address,
    children: [text(address)],
  }),
};

const email: InlineRule = {
  starts: new RegExp(`<(${EMAIL.source})>`),
  read: ([, address = '']) => ({ type: 'link', url: `mailto:${address}`, children: [text(address)] }),
};

const lineBreak: InlineRule = { starts: /\\\\(?:\s|$)/, read: () => ({ type: 'break' }) };

const pluginTag: InlineRule = { starts: new RegExp(`${LAYOUT_TAG.source}|${STYLE_TAG.source}`), read: () => [] };

/** DokuWiki's monospace may hold links and styles, while code in the tree is only text. */
const asCode = (nodes: Node[]): Node[] =>
  nodes.map((node) => {
    if (node.type === 'text') return { type: 'inlineCode', value: node.value };
    return 'children' in node ? { ...node, children: asCode(node.children) } : node;
  });

const SPANS: SpanRule[] = [
  { open: '**', type: 'strong' },
  { open: '//', type: 'emphasis' },
  { open: '__', type: 'underline' },
  { open: "''", type: asCode },
  { open: '<kbd>', close: '</kbd>', type: asCode },
  { open: '<del>', close: '</del>', type: 'delete' },
  { open: '<sup>', close: '</sup>', type: 'superscript' },
  { open: '<sub>', close: '</sub>', type: 'subscript' },
  { open: '((', close: '))', type: (children) => [{ type: 'footnoteDefinition', identifier: '', children }] },
];

const INLINE = new InlineGrammar(
  [verbatim, link, media, templateCall, pluginCall, control, bareAddress, email, lineBreak, pluginTag],
  SPANS,
);

function trimmed(nodes: Node[]): Node[] {
  return nodes.flatMap((node, at) => {
    if (node.type !== 'text') return node;
    const start = at === 0 ? node.value.trimStart() : node.value;
    const value = at === nodes.length - 1 ? start.trimEnd() : start;
    return value ? text(value) : [];
  });
}

function paragraphsAndCode(nodes: Node[], line: number): Node[] {
  return asBlocks(nodes).flatMap((block): Node | Node[] => {
    if (block.type !== 'paragraph') return block;
    const children = trimmed(block.children);
    return children.length > 0 ? { line, ...block, children } : [];
  });
}

/** Running text gives blocks, because code may start in the middle of it. */
export function readText(source: string, line: number, reading: Reading): Node[] {
  const holder: Node = { type: 'root', children: INLINE.read(source, line, reading) };
  rewrite(holder, (node) =>
    node.type === 'footnoteDefinition' ? [reading.footnote(paragraphsAndCode(node.children, line))] : undefined,
  );
  return paragraphsAndCode(holder.children, line);
}

/** The content of a cell: inline nodes, unless it needs blocks. */
export function readPhrase(source: string, line: number, reading: Reading): Node[] {
  const blocks = readText(source, line, reading);
  const [only, second] = blocks;
  return only?.type === 'paragraph' && !second ? only.children : blocks;
}
