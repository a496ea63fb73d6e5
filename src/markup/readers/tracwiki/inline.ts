import { type Node, text } from '../../tree.js';
import { InlineGrammar, type InlineRule, type SpanRule } from '../inline.js';
import { pluginCall, templateCall } from '../inline-rules.js';
import type { ParseState } from '../parse-state.js';
import { either, lazyPattern } from '../patterns.js';
import { CAMEL_CASE, pageLink, prefixedLink, unquote } from './links.js';
import { readMacro } from './macros.js';

/** An empty code span. It produces no output, so it can keep two characters from forming a delimiter. */
export const EMPTY_CODE = '``';

const CODE = /`([^`\n]{0,2000})`|\{\{\{((?:(?!\{\{\{|\}\}\}).){0,2000})\}\}\}/;
const DOUBLE_BRACKETS = /\[\[((?:(?!\[\[|\]\]).){1,2000})\]\]/;
const BRACKETS =
  /\[((?:[\w+-]{1,30}:)?"[^"[\]\n]{1,500}"[^\s[\]]{0,200}|[^\s[\]]{1,2000})(?:[ \t]([^[\]\n]{0,2000}))?\]/;
const PREFIXED =
  /(?<![\p{L}\p{N}])[a-zA-Z][a-zA-Z\d+-]{0,30}:(?:"[^"\n]{1,500}"|[\p{L}\p{N}/.](?:(?:(?!''|\*\*|\|\||\\\\)[^\s<>"`[\]^]){0,2000}[\p{L}\p{N}/=])?)/u;
const SHORTHAND = /(?<![\p{L}\p{N}&])(?:#(\d{1,9})|r(\d{1,9})|\{(\d{1,9})\})(?![\p{L}\p{N}])/u;
const PAGE_NAME = { source: `${CAMEL_CASE.source}(?:@\\d{1,9})?(?:#[\\w-]{0,200}[a-zA-Z\\d])?` };
const DELIMITER = /'{5}|'{2,3}|\*\*|\/\/|__|~~|,,|\^|\\\\|\|\|/;

/** The markup that a preceding `!` escapes, apart from code and bracketed forms. */
export const ESCAPABLE = either(PREFIXED, PAGE_NAME, SHORTHAND, DELIMITER);
const ESCAPED = { source: `!(?:${either(ESCAPABLE, CODE, DOUBLE_BRACKETS, BRACKETS).source})` };
/** The ranges in which no other markup is recognised. */
export const OPAQUE = either(ESCAPED, CODE, DOUBLE_BRACKETS);

const escaped: InlineRule = { starts: ESCAPED, read: ([source]) => text(source.slice(1)) };

const code: InlineRule = {
  starts: CODE,
  read([, ticked, braced]) {
    const value = ticked ?? braced;
    return value ? { type: 'inlineCode', value } : [];
  },
};

const parseLabel = (source = ''): Node[] => (source.trim() ? [text(unquote(source.trim()))] : []);

const macroOrLink: InlineRule = {
  starts: DOUBLE_BRACKETS,
  read([, inside = ''], scanner) {
    const [, left = '', right] = /^([^|]*)(?:\|(.*))?$/.exec(inside) ?? [];
    const address = left.trim();
    if (!address) return undefined;
    const label = parseLabel(right);
    return readMacro(inside, scanner) ?? prefixedLink(address, label, scanner.state) ?? pageLink(address, label);
  },
};

const wholePageName = lazyPattern(`^(?:${PAGE_NAME.source}|".*|#.+|\\.\\.?(?:[/#].*)?)$`, 'u');

const bracketed: InlineRule = {
  starts: BRACKETS,
  read([source, address = '', rawLabel], scanner) {
    const label = parseLabel(rawLabel);
    if (/^=#./.test(address)) return [{ type: 'anchor', id: address.slice(2) }, ...scanner.readNested(rawLabel ?? '')];
    if (/^\d+$/.test(address) && !rawLabel) return resourceLink(`changeset:${address}`, source, scanner.state);
    if (wholePageName().test(address)) return pageLink(address, label);
    if (/^\/./.test(address))
      return { type: 'link', url: address.replace(/^\/+/, '/'), children: parseLabel(rawLabel || address) };
    return prefixedLink(address, label, scanner.state);
  },
};

/** Returns the link for a shorthand such as `#1`, or its source as text if it cannot be linked. */
function resourceLink(address: string, source: string, state: ParseState): Node {
  const link = prefixedLink(address, [text(source)], state);
  return link && !Array.isArray(link) ? link : text(source);
}

const shorthand: InlineRule = {
  starts: SHORTHAND,
  read([source, ticket, changeset, report], { state }) {
    const kind = ticket ? 'ticket' : changeset ? 'changeset' : 'report';
    return resourceLink(`${kind}:${ticket ?? changeset ?? report}`, source, state);
  },
};

/** The slashes of a URL with an unknown scheme do not start italics. */
const prefixed: InlineRule = {
  starts: PREFIXED,
  read: ([address], { state }) =>
    prefixedLink(address, [], state) ?? (/^\w+:\/\/\w/.test(address) ? text(address) : undefined),
};

const pageName: InlineRule = { starts: PAGE_NAME, read: ([name]) => pageLink(name, []) };

const lineBreak: InlineRule = { starts: /\\\\/, read: () => ({ type: 'break' }) };

const SPANS: SpanRule[] = [
  { open: "'''", type: 'strong', autoCloses: true },
  { open: "''", type: 'emphasis', autoCloses: true },
  { open: '**', type: 'strong' },
  { open: '//', type: 'emphasis' },
  { open: '__', type: 'underline' },
  { open: '~~', type: 'delete' },
  { open: '^', type: 'superscript' },
  { open: ',,', type: 'subscript' },
];

const INLINE = new InlineGrammar(
  [escaped, code, templateCall, pluginCall, macroOrLink, bracketed, prefixed, pageName, shorthand, lineBreak],
  SPANS,
);

const quotes = lazyPattern(`${OPAQUE.source}|'{5}|'{2,3}`, 'gu');
const BOLD_COMES_NEXT = /[^']*'''(?!')/y;

/**
 * The scanner reads five quotes as bold, then italics. This splits the runs so that each is read in the right order.
 */
function splitFiveQuotes(source: string): string {
  const open = new Set<string>();
  const toggle = (marker: string): unknown => open.delete(marker) || open.add(marker);
  return source.replace(quotes(), (run: string, ...details: unknown[]) => {
    if (!run.startsWith("'")) return run;
    BOLD_COMES_NEXT.lastIndex = (details.at(-2) as number) + run.length;
    const italicsFirst = open.size > 0 ? [...open].at(-1) === "''" : BOLD_COMES_NEXT.test(source);
    const markers = run.length < 5 ? [run] : italicsFirst ? ["''", "'''"] : ["'''", "''"];
    markers.forEach(toggle);
    return markers.join(EMPTY_CODE);
  });
}

export const readInline = (source: string, line: number, state: ParseState): Node[] =>
  INLINE.read(source.includes("'''''") ? splitFiveQuotes(source) : source, line, state);
