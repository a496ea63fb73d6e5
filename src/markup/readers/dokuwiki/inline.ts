import { type Node, text } from '../../tree.js';
import { asBlocks, rewrite } from '../../walk.js';
import { InlineGrammar, type InlineRule, type SpanRule } from '../inline.js';
import { pluginCall, templateCall } from '../inline-rules.js';
import { tocCall } from '../macro-calls.js';
import type { ParseState } from '../parse-state.js';
import { EMAIL, readLink, readMedia, readPluginCall } from './links.js';
import { toPageName } from './names.js';
import { closingDelimiterOf, VERBATIM_START } from './verbatim.js';

/** Tags of common plugins that only arrange or colour what is inside them. */
export const LAYOUT_TAG = /<\/?(?:WRAP|block|div|note|box|columns|newcolumn|hidden|sortable)(?:[ |][^<>\n]{0,300})?>/;
const STYLE_TAG = /<\/?(?:wrap|inline|span|color|fc|fs|ff|hi|todo)(?: [^<>\n]{0,300})?>/;

const trimOuterNewlines = (value: string): string => value.replace(/^[ \t]*\n/, '').replace(/\n[ \t]*$/, '');

/** `<code language file-name [options]>`, where `-` is no language. */
function readListing(tag: string, content: string): Node[] {
  const [, lang = '-', ...name] = tag.slice(1, -1).replace(/\[.*/, '').trim().split(/\s+/);
  const code: Node = { type: 'code', value: trimOuterNewlines(content), ...(lang !== '-' && { lang }) };
  if (name.length === 0) return [code];
  return [{ type: 'paragraph', children: [{ type: 'inlineCode', value: name.join(' ') }] }, code];
}

const verbatim: InlineRule = {
  starts: VERBATIM_START,
  read(match, scanner) {
    const value = scanner.takeUntil(closingDelimiterOf(match));
    if (value === undefined) return undefined;
    if (match[2]) return readListing(match[0], value);
    switch (match[1]) {
      case 'html':
        return { type: 'html', value };
      case 'HTML':
        return { type: 'html', value: value.trim(), block: true };
      case 'php':
        return { type: 'inlineCode', value };
      case 'PHP':
        return { type: 'code', lang: 'php', value: trimOuterNewlines(value) };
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
  read([source, inside = ''], { state }) {
    const [, name, value = ''] = /^\s*(\w+)>(.*)$/s.exec(inside) ?? [];
    if (name === undefined) return readMedia(inside);
    return readPluginCall(name, value, state) ?? { type: 'inlineCode', value: source };
  },
};

/** `~~NAME~~`. Those that control DokuWiki's cache and its own table of contents produce no output. */
const controlMacro: InlineRule = {
  starts: /~~([A-Z]{3,30})(?:[>:]([^~\n]{0,500}))?~~/,
  read([source, name = '', value], { state }) {
    if (name === 'TOC') return tocCall();
    if (['NOTOC', 'NOCACHE', 'CLEARFIX', 'DISCUSSION'].includes(name)) return [];
    if (name !== 'REDIRECT' || !value || value.includes('://')) return { type: 'inlineCode', value: source };
    const target = readLink(value);
    state.meta.redirect = target?.type === 'wikiLink' ? target.target : toPageName(value);
    return target;
  },
};

const bareUrl: InlineRule = {
  starts:
    /(?<![\p{L}\p{N}])(?:(?:https?|ftps?|ircs?):\/\/|www\.(?=[\w-]{1,63}\.))(?:(?!%%)[\p{L}\p{N}_/#~:.?+=&%@!;,-]){0,2000}[\p{L}\p{N}/=]/u,
  read: ([url]) => ({
    type: 'link',
    url: url.startsWith('www.') ? `http://${url}` : url,
    children: [text(url)],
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
  [verbatim, link, media, templateCall, pluginCall, controlMacro, bareUrl, email, lineBreak, pluginTag],
  SPANS,
);

function trimNodes(nodes: Node[]): Node[] {
  return nodes.flatMap((node, index) => {
    if (node.type !== 'text') return node;
    const start = index === 0 ? node.value.trimStart() : node.value;
    const value = index === nodes.length - 1 ? start.trimEnd() : start;
    return value ? text(value) : [];
  });
}

function toBlocks(nodes: Node[], line: number): Node[] {
  return asBlocks(nodes).flatMap((block): Node | Node[] => {
    if (block.type !== 'paragraph') return block;
    const children = trimNodes(block.children);
    return children.length > 0 ? { line, ...block, children } : [];
  });
}

/** Parses running text. Returns blocks, because a code block may start in the middle of it. */
export function readTextBlocks(source: string, line: number, state: ParseState): Node[] {
  const holder: Node = { type: 'root', children: INLINE.read(source, line, state) };
  rewrite(holder, (node) =>
    node.type === 'footnoteDefinition' ? [state.addFootnote(toBlocks(node.children, line))] : undefined,
  );
  return toBlocks(holder.children, line);
}

/** Returns inline nodes if the content is a single paragraph, otherwise blocks. */
export function readCellContent(source: string, line: number, state: ParseState): Node[] {
  const blocks = readTextBlocks(source, line, state);
  const [only, second] = blocks;
  return only?.type === 'paragraph' && !second ? only.children : blocks;
}
