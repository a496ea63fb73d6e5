/** Lower-case JSX elements. They are HTML, except that their attributes are JavaScript and their content is Markdown. */
import type { Node } from '../../../../tree.js';
import { isInline } from '../../../../walk.js';
import { escapeHtml } from '../../../../writers/html.js';
import { buildCode } from '../../../constructs.js';
import { toBlocks } from '../../../node-lists.js';
import { codeText } from '../../components/handlers/code.js';
import { details, summary } from '../../components/handlers/containers.js';
import { buildImage } from '../../components/handlers/media.js';
import { buildLink, buildUnknown, inlinesOf } from '../../components/nodes.js';
import type { Call, Definition, Handler } from '../../components/types.js';

export const VOID_TAG = /^(?:area|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
const BLOCK_TAG =
  /^(?:article|aside|blockquote|caption|center|d[dlt]|div|figcaption|figure|footer|form|header|hr|li|main|nav|[ou]l|section|t(?:able|body|[dhr]|foot|head))$/;
/** Elements that mean something only as a whole. */
const EMBEDDED_TAG = /^(?:audio|iframe|object|picture|svg|video)$/;
const IGNORED_ATTRIBUTE = /^(?:className|style|key|ref|children|on[A-Z].*)$|\./;

function openingTag({ name, args }: Call): string {
  const attributes = [...args].filter(([key]) => !IGNORED_ATTRIBUTE.test(key));
  return `<${name}${attributes.map(([key, value]) => ` ${key.toLowerCase()}="${escapeHtml(value)}"`).join('')}>`;
}

/** Returns `undefined` if the nodes are more than HTML and one paragraph of text. */
function toPlainHtml(nodes: Node[]): string | undefined {
  const hasText = (node: Node): boolean =>
    node.type === 'paragraph' && node.children.some((child) => child.type === 'text' && child.value.trim() !== '');
  const parts = nodes
    .flatMap((node) => (node.type === 'paragraph' ? node.children : [node]))
    .map((node) => (node.type === 'html' ? node.value : node.type === 'text' ? escapeHtml(node.value) : undefined));
  return parts.includes(undefined) || nodes.filter(hasText).length > 1 ? undefined : parts.join('');
}

const element: Handler = (call) => {
  const isBlockTag = BLOCK_TAG.test(call.name);
  const content = call.content();
  const isPhrase = content.length === 1 && content[0]?.type === 'paragraph';
  const nodes = !isBlockTag && isPhrase ? inlinesOf(call) : content;
  const block = isBlockTag || !nodes.every(isInline);
  const html = (value: string): Node => ({ type: 'html', value, ...(block && { block }) });
  const [open, close] = [openingTag(call), `</${call.name}>`];
  if (VOID_TAG.test(call.name)) return [html(open), ...nodes];
  const plain = isBlockTag || EMBEDDED_TAG.test(call.name) ? toPlainHtml(nodes) : undefined;
  if (plain !== undefined) return [html(open + plain + close)];
  return [html(open), ...(block ? toBlocks(nodes) : nodes), html(close)];
};

const anchor: Handler = (call) => {
  const url = call.arg('href');
  return url && call.hasContent && !call.arg('id', 'name') ? buildLink(url, inlinesOf(call)) : element(call);
};

const image: Handler = (call) => {
  const url = call.arg('src');
  return [url ? buildImage(call, url) : buildUnknown(call, call.words('alt'))];
};

const heading: Handler = (call) => {
  const explicitId = call.arg('id');
  return [
    { type: 'heading', depth: Number(call.name[1]), ...(explicitId && { explicitId }), children: inlinesOf(call) },
  ];
};

const paragraph: Handler = (call) =>
  call.arg('align', 'id') ? element({ ...call, name: 'div' }) : toBlocks(call.content());

const preformatted: Handler = (call) => {
  const lang = /\blanguage-([\w+-]+)/.exec(call.source.slice(0, 200))?.[1];
  return call.hasContent ? [buildCode(call.code(), lang)] : [];
};

const DEFINITIONS = new Map<string, Definition>([
  ['a', { build: anchor }],
  ['img', { build: image }],
  ['p', { build: paragraph, isBlock: true }],
  ['pre', { build: preformatted, isBlock: true }],
  ['code', { build: element, toCode: (call) => ({ type: 'text', value: codeText(call) }) }],
  ['details', { build: details, isBlock: true }],
  ['summary', { build: summary, isBlock: true }],
  ['head', { build: () => [], isBlock: true }],
]);

export const defineHtml = (name: string): Definition =>
  DEFINITIONS.get(name) ??
  (/^h[1-6]$/.test(name) ? { build: heading, isBlock: true } : { build: element, isBlock: BLOCK_TAG.test(name) });
