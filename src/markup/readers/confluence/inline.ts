import { decodeHTMLStrict } from 'entities';
import { type Alignment, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { InlineGrammar, type InlineRule } from '../inline.js';
import { bareUrl, isImagePath, linkTo, pluginCall } from '../inline-rules.js';
import { entity } from '../mixed-html.js';
import { newlineBreak, phraseSpans, repeatedDelimiters } from '../textile/phrases.js';
import { MACROS, macroPattern, parseParameters } from './macros.js';

const ESCAPED = /\\([!#()*+?[\]^_{|}~<&.:-])/g;
const ALIGNMENTS: Alignment[] = ['left', 'center', 'right'];
const EMOTICONS: Record<string, string> = {
  '(y)': '👍',
  '(n)': '👎',
  '(i)': 'ℹ️',
  '(/)': '✅',
  '(x)': '❌',
  '(!)': '⚠️',
  '(+)': '➕',
  '(-)': '➖',
  '(?)': '❓',
  '(*)': '⭐',
  '(on)': '💡',
};

const unescapeText = (source: string): string => decodeHTMLStrict(source.replace(ESCAPED, '$1'));

const escaped: InlineRule = { starts: ESCAPED, read: ([, character = '']) => text(character) };

const lineBreak: InlineRule = { starts: / ?\\\\[ \n]?/, read: () => ({ type: 'break' }) };

const dash: InlineRule = { starts: /(?<= )-{2,3}(?= )/, read: ([hyphens]) => text(hyphens === '--' ? '–' : '—') };

export const emoticon: InlineRule & { starts: RegExp } = {
  starts: /(?<!\S)\((?:[ynix/!+?*-]|on)\)/,
  read: ([source]) => text(EMOTICONS[source] ?? source),
};

/** Braces just before the closing ones belong to the content. */
const monospace: InlineRule = {
  starts: /\{\{(?![*_+^~-]\})((?:(?!\{\{).){1,1000}?\}{0,4})\}\}/,
  read: ([, code = '']) => ({ type: 'inlineCode', value: unescapeText(code) }),
};

const codeMacro: InlineRule = {
  starts: new RegExp(macroPattern('code|noformat')),
  read([, name], scanner) {
    const value = scanner.takeUntil(`{${name}}`)?.trim();
    if (value === undefined) return undefined;
    return { type: value.includes('\n') ? 'code' : 'inlineCode', value };
  },
};

const quoteMacro: InlineRule = {
  starts: /\{quote\}/,
  read(_match, scanner) {
    const quoted = scanner.takeUntil('{quote}');
    if (quoted === undefined) return undefined;
    return { type: 'blockquote', children: [{ type: 'paragraph', children: scanner.readNested(quoted.trim()) }] };
  },
};

/** A bare word in braces is as often prose as a macro, so an unknown one stays text. */
const macro: InlineRule = {
  starts: new RegExp(macroPattern('[a-z][\\w-]{0,40}')),
  read: ([source, name = '', parameters]) =>
    MACROS.get(name)?.(parseParameters(parameters)) ??
    (parameters ? { type: 'inlineCode', value: source } : text(source)),
};

/** `Page^file` is a page's attachment, and `^file` this page's. */
const toAttachmentPath = (target: string): string => target.replace(/^\^/, '').replace('^', '/');

const image: InlineRule = {
  starts: /!([^\s!|][^!|\n]{0,1000})(?:\|([^!\n]{0,1000}))?!/,
  read([, url = '', options]) {
    if (!isImagePath(url) && !isExternal(url)) return undefined;
    const parameters = parseParameters(options, /,(?=\s*\w+=)/);
    const length = (key: string): string | undefined => parameters.get(key)?.replace(/px$/, '');
    return {
      type: 'image',
      url: isExternal(url) ? url : toAttachmentPath(url),
      alt: unescapeText(parameters.get('alt') ?? ''),
      title: parameters.get('title'),
      width: length('width'),
      height: length('height'),
      align: ALIGNMENTS.find((side) => side === parameters.get('align')),
    };
  },
};

const LINK_PART = '((?:\\\\.|![^\\s!|\\[\\]]{1,300}\\|[^!\\[\\]\\n]{0,300}!|[^\\[\\]|\\\\\\n]){1,1000})';

/** `[target]`, `[label|target]` or `[label|target|tip]`. */
const link: InlineRule = {
  starts: new RegExp(`\\[(?!\\s)${LINK_PART}(?:\\|([^\\[\\]|\\n]{1,2000})(?:\\|([^\\[\\]\\n]{0,500}))?)?\\]`),
  read([, first = '', second, title], scanner) {
    const target = unescapeText((second ?? first).trim());
    const label = second ? scanner.readNested(first.trim(), LABEL) : [];
    if (!/[\p{L}\p{N}]/u.test(target)) return undefined;
    if (target.startsWith('~')) return second ? label : text(`@${target.slice(1)}`);
    const node = linkTo(isExternal(target) ? target : toAttachmentPath(target), label);
    return node.type === 'link' ? { ...node, title } : node;
  },
};

const SPANS = phraseSpans((marker) => [`{${marker}}`, `{${marker}}`]);
const LABEL_RULES = [
  lineBreak,
  escaped,
  entity,
  monospace,
  macro,
  image,
  emoticon,
  dash,
  repeatedDelimiters,
  newlineBreak,
];

const LABEL = new InlineGrammar(LABEL_RULES, SPANS);
export const INLINE = new InlineGrammar([codeMacro, quoteMacro, link, pluginCall, bareUrl, ...LABEL_RULES], SPANS);
