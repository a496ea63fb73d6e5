/** What the template languages share about variables. Only those that the page itself defines have a value. */
import type { StateCore } from 'markdown-it';
import { type Node, text } from '../../../tree.js';
import { rewrite } from '../../../walk.js';
import { tokenizeHtml } from '../../raw-html/elements.js';

export type FrontMatter = Record<string, unknown>;

/** The usual names for the address of a site's top. */
const SITE_ROOT =
  /^(?:(?:site|config)\.)?(?:base_?(?:path|url)?|root|site_url)$|^site\.(?:url|github\.(?:url|baseurl))$/;
/** One short line that starts no further template. Every use copies it. */
const PLAIN_VALUE = /^[^{}\n]{1,300}$/;
const OPEN_ADDRESS = /\](?:\(|: )(?:\{\{[^{}]*\}\}|\{(?!\{)|[^\s(){])*$/;
const OPEN_ATTRIBUTE = /\s(?:href|src)=["'][^"'\s]*$/;
const ADDRESS_ATTRIBUTE = /\s(?:href|src)=(?:"[^"]*"|'[^']*')/g;
const VARIABLE = /\{\{-?([^{}]+?)-?\}\}/;

export const isSiteRoot = (name: string): boolean => SITE_ROOT.test(name);

/** Returns the value at a path such as `a.b`, or `undefined` unless it is a plain string, a number or a boolean. */
export function findMetaValue(meta: FrontMatter, path: string): string | undefined {
  let value: unknown = meta;
  for (const key of path.split('.'))
    value = value && typeof value === 'object' && Object.hasOwn(value, key) ? (value as FrontMatter)[key] : undefined;
  const written = ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : '';
  return PLAIN_VALUE.test(written) ? written : undefined;
}

/** Whether `offset` is in the address of a link, of its definition or of an HTML element. */
export function isInAddress(source: string, offset: number): boolean {
  const before = source.slice(Math.max(0, offset - 200), offset);
  return OPEN_ADDRESS.test(before) || OPEN_ATTRIBUTE.test(before);
}

const withoutFilters = (expression: string): string => expression.split('|', 1)[0]?.trim() ?? '';

/** Builds the node for `{{ expression }}`. By default, readers see the expression's name in place of its value. */
export function buildVariable(expression: string, children?: Node[]): Node {
  const name = withoutFilters(expression).replace(/\(.*/s, '()');
  return { type: 'unknown', name: `{{ ${name} }}`, children: children ?? [{ type: 'inlineCode', value: name }] };
}

const removeVariableAddresses = (html: string): string =>
  tokenizeHtml(html)
    .map(({ value, tag }) => (tag ? value.replace(ADDRESS_ATTRIBUTE, (one) => (VARIABLE.test(one) ? '' : one)) : value))
    .join('');

/** For `rewrite`: a link or image whose address needs a variable keeps only its words. */
export function markVariableAddress(node: Node): Node[] | undefined {
  if (node.type === 'html' && node.value.includes('{{'))
    return [{ ...node, value: removeVariableAddresses(node.value) }];
  if (node.type !== 'link' && node.type !== 'image') return undefined;
  const expression = VARIABLE.exec(node.url)?.[1];
  if (!expression) return undefined;
  if (node.type === 'link') rewrite(node, markVariableAddress);
  return [{ ...buildVariable(expression, node.type === 'link' ? node.children : [text(node.alt)]), line: node.line }];
}

/** Returns the front matter that `readMarkdown` put in markdown-it's environment. */
export const metaOf = ({ env }: StateCore): FrontMatter => (env.meta ?? {}) as FrontMatter;
