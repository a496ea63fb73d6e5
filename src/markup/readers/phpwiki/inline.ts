/** The inline markup of the three generations. Each keeps most of the one before it. */
import { decodeHTML } from 'entities';
import { type Node, text } from '../../tree.js';
import { InlineGrammar, type InlineRule, type SpanRule } from '../inline.js';
import { BARE_URL, templateCall } from '../inline-rules.js';
import {
  bareUrl,
  bracedImage,
  doubleBrackets,
  footnoteReference,
  interwikiName,
  namedAnchor,
  singleBrackets,
  wikiWord,
} from './links.js';
import { inlinePlugin, pluginLink } from './plugins.js';

/** The allowed HTML tags that have no node type of their own. */
export const HTML_TAG = /<\/?(?:big|small|abbr|acronym|cite|dfn|kbd|samp|var|span|div)(?:\s[^<>]{0,500})?>/;

const html = (value: string): Node => ({ type: 'html', value });

function monospace(children: Node[]): Node[] {
  const [only, second] = children;
  return only?.type === 'text' && !second
    ? [{ type: 'inlineCode', value: only.value }]
    : [html('<code>'), ...children, html('</code>')];
}

/** A tilde escapes a whole URL or word, or else one character. */
const tildeEscape: InlineRule = {
  starts: /~((?:https?|ftp):\/\/[\w./?=&-]*[\w/]|[\p{L}\p{N}]+|\S)/u,
  read: ([, kept = '']) => text(kept),
};

const bangEscape: InlineRule = {
  starts: new RegExp(String.raw`!(${BARE_URL.source}|!?(?:\p{Lu}\p{Ll}+){2,})`, 'u'),
  read: ([, kept = '']) => text(kept),
};

const doubledBracket: InlineRule = { starts: /\[\[/, read: () => text('[') };

const keptAsText = (starts: RegExp): InlineRule => ({ starts, read: ([kept]) => text(kept) });
const lineBreak = (starts: RegExp): InlineRule => ({ starts, read: () => ({ type: 'break' }) });

const literal = (starts: RegExp, closing: string, type: 'text' | 'inlineCode'): InlineRule => ({
  starts,
  read(_match, scanner) {
    let value = scanner.takeUntil(closing);
    if (value === undefined) return undefined;
    // In `{{{{x}}}}` the inner braces are content.
    for (; closing === '}}}' && scanner.source[scanner.offset] === '}'; scanner.offset++) value += '}';
    return { type, value };
  },
});

const colour: InlineRule = {
  starts: /%color=(#?\w{1,20})%/,
  read([, name], scanner) {
    const inside = scanner.takeUntil('%%');
    if (inside === undefined) return undefined;
    return [html(`<span style="color: ${name}">`), ...scanner.readNested(inside), html('</span>')];
  },
};

const htmlTag: InlineRule = {
  starts: HTML_TAG,
  read: ([tag]) => html(tag.replace(/^(<\/?)acronym/, '$1abbr')),
};

const entity: InlineRule = {
  starts: /&(?:#\d{1,7}|#x[\da-fA-F]{1,6}|nbsp|copy);/,
  read: ([source]) => text(decodeHTML(source)),
};

/** These are handled before a page is displayed or included, so the reader drops them. */
export const INCLUSION_TAG = /<\/?(?:noinclude|includeonly)>/;
const inclusionTag: InlineRule = { starts: INCLUSION_TAG, read: () => [] };

const tagSpans = (type: SpanRule['type'], ...tags: string[]): SpanRule[] =>
  tags.map((tag) => ({ open: `<${tag}>`, close: `</${tag}>`, type }));

const OLD_SPANS: SpanRule[] = [
  { open: "''", type: 'emphasis' },
  { open: "'''", type: 'strong' },
  { open: "'''''", type: (children) => [{ type: 'strong', children: [{ type: 'emphasis', children }] }] },
  { open: '__', type: 'strong' },
];

const CLASSIC_SPANS: SpanRule[] = [
  ...OLD_SPANS,
  { open: '*', type: 'strong', needsWordBoundary: true },
  { open: '_', type: 'emphasis', needsWordBoundary: true },
  { open: '=', type: monospace, needsWordBoundary: true },
  ...tagSpans('strong', 'b', 'strong'),
  ...tagSpans('emphasis', 'i', 'em'),
  ...tagSpans('delete', 's', 'strike', 'del'),
  ...tagSpans('underline', 'u', 'ins'),
  ...tagSpans('superscript', 'sup'),
  ...tagSpans('subscript', 'sub'),
  ...tagSpans(monospace, 'tt', 'code'),
];

const CURRENT_SPANS: SpanRule[] = [
  ...CLASSIC_SPANS.filter(({ open }) => open !== '__'),
  { open: '**', type: 'strong' },
  { open: '//', type: 'emphasis' },
  { open: '__', type: 'underline' },
  { open: '^^', type: 'superscript' },
  { open: ',,', type: 'subscript' },
  { open: '##', type: monospace },
];

const OLD_TEXT = [bangEscape, doubledBracket, lineBreak(/%%%\n?/)];
const CLASSIC_TEXT = [
  tildeEscape,
  lineBreak(/(?:%%%|<(?:br|BR) ?\/?>)\n?/),
  literal(/<verbatim>/, '</verbatim>', 'inlineCode'),
  literal(/<nowiki>/, '</nowiki>', 'text'),
  keptAsText(/={2,}|_{5,}/),
  colour,
  htmlTag,
  entity,
];
const CURRENT_TEXT = [
  ...CLASSIC_TEXT,
  lineBreak(/\\\\\n?/),
  literal(/\{\{\{/, '}}}', 'inlineCode'),
  keptAsText(/(?<=[a-z]{3}):\/\/(?=[\p{L}\p{N}/])/u),
  bracedImage,
];

/** A link's label uses only `textRules`, since it may not contain other links. */
function createGrammar(
  textRules: InlineRule[],
  spans: SpanRule[],
  extraRules: (labels: InlineGrammar) => InlineRule[],
): InlineGrammar {
  const labels = new InlineGrammar(textRules, spans);
  const calls = [inclusionTag, inlinePlugin, pluginLink, templateCall];
  const links = [footnoteReference, singleBrackets(labels), interwikiName, wikiWord];
  return new InlineGrammar([...textRules, ...calls, ...extraRules(labels), ...links], spans);
}

export const OLD_INLINE = createGrammar(OLD_TEXT, OLD_SPANS, () => [bareUrl(false)]);
export const CLASSIC_INLINE = createGrammar(CLASSIC_TEXT, CLASSIC_SPANS, () => [
  bareUrl(true),
  namedAnchor,
  keptAsText(/\*{2,}/),
]);
export const CURRENT_INLINE = createGrammar(CURRENT_TEXT, CURRENT_SPANS, (labels) => [
  bareUrl(true),
  namedAnchor,
  doubleBrackets(labels),
]);
