import { decodeHTMLStrict } from 'entities';
import { type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { InlineGrammar, type InlineRule, type Scanner, type SpanRule } from '../inline.js';
import { BARE_URL, isImagePath, linkTo, pluginCall, templateCall } from '../inline-rules.js';
import { codeTag, HTML_RULES, HTML_SPANS, tagPattern } from '../mixed-html.js';
import { macro } from './macros.js';
import { expandStandardVariables, TwikiParseState, toAttachmentName, topicLink } from './names.js';

/** Most markup applies only after whitespace or `(`, optionally followed by style delimiters. */
const WORD_START = '(?<=(?:^|[\\s(])[*_]{0,3})';
export const WIKI_WORD = '\\p{Lu}{1,30}[\\p{Ll}\\p{N}]{1,60}\\p{Lu}[\\p{L}\\p{N}]{0,100}';
const WEBS = '(?:(?:\\p{Lu}[\\p{L}\\p{N}_]{0,60}[./]|%[A-Z]{0,12}WEB%\\.){1,5}(?<=\\.))?';
const TOPIC = `(?:${WIKI_WORD}|%(?:HOMETOPIC|WEBPREFSTOPIC|WIKIPREFSTOPIC|LOCALSITEPREFS)%)`;

const unescapeCode = (code: string): string =>
  decodeHTMLStrict(expandStandardVariables(code).replace(/<nop>|(?<!\S)!(?=%[A-Z]|\p{Lu}\p{Ll}+\p{Lu})/gu, ''));

const fixedFont: InlineRule = {
  starts: new RegExp(`${WORD_START}(?:==(\\S.{0,300}?)(?<!\\s)==|=([^\\s=].{0,300}?)(?<!\\s)=)(?![^\\s,.;:!?)*_<%])`),
  read([, bold, plain]) {
    const code: Node = { type: 'inlineCode', value: unescapeCode(bold ?? plain ?? '') };
    return bold ? { type: 'strong', children: [code] } : code;
  },
};

const verbatim: InlineRule = {
  starts: /<verbatim(?:\s[^<>]{0,200})?>/,
  read(_match, scanner) {
    const value = scanner.takeUntil('</verbatim>');
    if (value === undefined) return undefined;
    return value.includes('\n') ? { type: 'code', value: value.trim() } : { type: 'inlineCode', value };
  },
};

const autolinkSwitch: InlineRule = {
  starts: /<(\/?)noautolink>/,
  read([, closingSlash], { state }) {
    if (state instanceof TwikiParseState) state.linksWikiWords = Boolean(closingSlash);
    return [];
  },
};

/** `<nop>` works by separating a delimiter from the whitespace that it needs. */
const ignoredTag: InlineRule = { starts: tagPattern('nop sticky literal ho'), read: () => [] };
const nopEscape: InlineRule = { starts: /<nop>([*_]{1,2}|\[\[|https?:)/, read: ([, marker = '']) => text(marker) };
const lineContinuation: InlineRule = { starts: /\\\n/, read: () => text(' ') };
const bangEscape: InlineRule = {
  starts: new RegExp(`${WORD_START}!(\\[\\[|(?=\\p{Lu}))`, 'u'),
  read: ([, kept = '']) => text(kept),
};

const wikiWord: InlineRule = {
  starts: new RegExp(`${WORD_START}(${WEBS})(${TOPIC})(#\\w{1,100})?(?![\\p{L}\\p{N}]|:\\w)`, 'u'),
  read([source, , topic = '', anchor = ''], { state }) {
    if (state instanceof TwikiParseState && !state.linksWikiWords) return text(expandStandardVariables(source));
    return topicLink(source, [], expandStandardVariables(topic) + anchor, state);
  },
};

function toLink(target: string, label: Node[], { state }: Scanner): Node | Node[] {
  const attachment = toAttachmentName(target);
  if (attachment)
    return { type: 'wikiLink', target: attachment, children: label.length > 0 ? label : [text(attachment)] };
  if (isExternal(target)) return linkTo(target, label);
  const expanded = expandStandardVariables(target);
  // A target with variables that TWiki's server would expand cannot be resolved here.
  if (/%[A-Z]/.test(expanded.replace(/^%(?:\w*WEB%\.|TOPIC%)/, '')))
    return [...label, text(label.length > 0 ? ' ' : ''), { type: 'inlineCode', value: target }];
  return topicLink(target, label, expanded, state);
}

const link: InlineRule = {
  starts: /\[\[([^[\]\n]{1,1000})\](?:\[([^[\]]{1,2000})\])?\]/,
  read([, target = '', label], scanner) {
    const [, url, oldLabel] = (!label && /^(\w+:\S+)\s+(.+)/.exec(target)) || [];
    if (url && oldLabel && isExternal(url)) return linkTo(url, scanner.readNested(oldLabel, LABEL));
    return target.trim() ? toLink(target.trim(), scanner.readNested(label?.trim() ?? '', LABEL), scanner) : undefined;
  },
};

const bareUrl: InlineRule = {
  starts: new RegExp(`${BARE_URL.source}|%(?:ATTACH|PUB)URL(?:PATH)?%/[^\\s<>"|\\]]{0,500}\\w`, 'u'),
  read([url], scanner) {
    return isImagePath(url) ? { type: 'image', url: toAttachmentName(url) ?? url, alt: '' } : toLink(url, [], scanner);
  },
};

function attributeOf(tag: string, name: string): string | undefined {
  const match = new RegExp(`\\s${name}=(?:"((?:%\\w+\\{[^{}]*\\}%|[^"])*)"|'([^']*)'|([^\\s>]+))`).exec(tag);
  return match ? decodeHTMLStrict(match[1] ?? match[2] ?? match[3] ?? '') : undefined;
}

const imageTag: InlineRule = {
  starts: /<img\s[^<>]{1,2000}>/,
  read([tag]) {
    const [src = '', alt = '', title, width, height] = ['src', 'alt', 'title', 'width', 'height'].map((name) =>
      attributeOf(tag, name),
    );
    const align = (['left', 'center', 'right'] as const).find((side) => side === attributeOf(tag, 'align'));
    return { type: 'image', url: toAttachmentName(src) ?? src, alt, title, width, height, align };
  },
};

const linkTag: InlineRule = {
  starts: /<a\s[^<>]{1,2000}>/,
  read([tag], scanner) {
    const href = attributeOf(tag, 'href');
    const id = attributeOf(tag, 'name');
    const content = href || id ? scanner.takeUntil('</a>') : undefined;
    if (content === undefined) return undefined;
    const label = scanner.readNested(content, LABEL);
    return href ? toLink(href, label, scanner) : [{ type: 'anchor', id: id ?? '' }, ...label];
  },
};

const anchor: InlineRule = {
  starts: new RegExp(`(?<![^\\n])#(${WIKI_WORD})(?!\\S)`, 'u'),
  read: ([, id = '']) => ({ type: 'anchor', id }),
};

const SPANS: SpanRule[] = [
  { open: '*', type: 'strong', needsWordBoundary: true },
  { open: '_', type: 'emphasis', needsWordBoundary: true },
  {
    open: '__',
    type: (children) => [{ type: 'strong', children: [{ type: 'emphasis', children }] }],
    needsWordBoundary: true,
  },
  ...HTML_SPANS,
];

const LABEL_RULES = [
  ...[fixedFont, verbatim, codeTag(unescapeCode), imageTag, macro],
  ...[nopEscape, ignoredTag, autolinkSwitch, lineContinuation, bangEscape, ...HTML_RULES],
];

const LABEL = new InlineGrammar(LABEL_RULES, SPANS);
export const INLINE = new InlineGrammar(
  [link, linkTag, bareUrl, wikiWord, anchor, pluginCall, templateCall, ...LABEL_RULES],
  SPANS,
);
