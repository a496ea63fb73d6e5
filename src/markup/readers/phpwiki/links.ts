/** Bracketed links, URLs, WikiWords, interwiki names, anchors, footnotes and images. */
import { interwikiUrl } from '../../interwiki.js';
import { type Alignment, type Image, type Node, text } from '../../tree.js';
import { isExternal, percentDecode } from '../../urls.js';
import { isWikiWord } from '../../wiki-words.js';
import type { InlineGrammar, InlineRule } from '../inline.js';
import { BARE_URL, isImagePath, linkTo } from '../inline-rules.js';
import { stateOf } from './state.js';

const UPLOAD = /^(?:Upload|File|Image):(?=\S)/;
const AUDIO_OR_VIDEO = /\.(mp3|mp4|og[agv]|webm|wav)$/i;
const IMAGE_OPTION = / (\w+)=(?:"([^"]*)"|(\S*))/g;
/** Maps PhpWiki's page actions to Sheaf's. A capitalised action is a page's name in both. */
const ACTIONS = new Map([
  ...['edit', 'diff', 'revert', 'rename', 'history', 'blame', 'raw', 'delete'].map((same) => [same, same] as const),
  ['create', 'edit'],
  ['viewsource', 'raw'],
  ['remove', 'delete'],
  ['PageHistory', 'history'],
  ['browse', ''],
]);

const unescapeTildes = (source: string): string => source.replace(/~(\S)/g, '$1');
const collapseWhitespace = (source: string): string => source.trim().replace(/\s+/g, ' ');
const labelOr = (label: Node[], fallback: string): Node[] => (label.length > 0 ? label : [text(fallback)]);

/** Parses `map.png size=40x25 align=center`. Returns `undefined` if the name is not an image's. */
function parseImage(source: string, alt = ''): Image | undefined {
  const optionsAt = source.search(/ \w+=/);
  const url = (optionsAt < 0 ? source : source.slice(0, optionsAt)).replace(UPLOAD, '');
  if (!isImagePath(url)) return undefined;
  const image: Image = { type: 'image', url, alt };
  for (const [, name, quoted, bare = ''] of source.matchAll(IMAGE_OPTION)) {
    const value = quoted ?? bare;
    if (name === 'alt' || name === 'title' || name === 'width' || name === 'height') image[name] = value;
    if (name === 'size') [image.width, image.height] = value.split('x');
    if (name === 'align' && /^(left|center|right)$/.test(value)) image.align = value as Alignment;
  }
  return image;
}

/** Returns a link for `Page?action=edit`, or only its label if Sheaf has no such action. */
export function actionLink(address: string, label: Node[]): Node[] {
  const [page = '', ...rest] = address.split('?');
  const query = new URLSearchParams(rest.join('?'));
  const requested = query.get('action') ?? 'browse';
  const action = ACTIONS.get(requested) ?? (/^[A-Z]/.test(requested) ? requested : undefined);
  const children = labelOr(label, address);
  if (action === undefined) return children;
  if (action) query.set('action', action);
  else query.delete('action');
  if (query.size === 0) return page ? [linkTo(percentDecode(page), label)] : children;
  return [{ type: 'link', url: `${page && `/wiki/${page.replaceAll(' ', '_')}`}?${query}`, children }];
}

/** `Help:Name` is the page `Help/Name`, an upload is an attachment, and a leading colon only hides a backlink. */
function pageLink(source: string, label: Node[]): Node {
  const unescaped = unescapeTildes(source).replace(/^:/, '');
  const target = unescaped.replace(/^Help:/, 'Help/').replace(UPLOAD, '');
  if (target === source) return linkTo(target, label);
  const [written = ''] = source.split('#');
  return { type: 'wikiLink', target, written, children: target === unescaped ? label : labelOr(label, unescaped) };
}

function toLink(target: string, label: Node[]): Node[] {
  if (isExternal(target)) return [linkTo(target, label)];
  if (/^phpwiki:|^[^:]*\?\w+=/.test(target)) return actionLink(target.replace(/^phpwiki:/, ''), label);
  const [, relation, sign, value = ''] = /^(\w+):([:=])(.+)/.exec(target) ?? [];
  if (sign === '=') return labelOr(label, `${relation}: ${value}`);
  return sign ? [text(`${relation}: `), pageLink(value, label)] : [pageLink(target, label)];
}

const toLinkOrImage = (target: string, label: Node[]): Node | Node[] =>
  (label.length === 0 && parseImage(target)) || toLink(target, label);

/** One side of the pipe. It stops at any bracket, so text full of unclosed ones is parsed in linear time. */
const TARGET = String.raw`((?:~\S|~(?=\s)|[^\[\]|~]){0,1000})`;
const LABEL = String.raw`((?:~\S|~(?=\s)|[^\[\]~]){0,1000})`;

/** `[[target|label]]`. */
export const doubleBrackets = (labels: InlineGrammar): InlineRule => ({
  starts: new RegExp(String.raw`\[\[${TARGET}(?:\|${LABEL})?\]\]`, 'u'),
  read: ([, target = '', label = ''], scanner) =>
    target.trim() ? toLinkOrImage(collapseWhitespace(target), scanner.readNested(label.trim(), labels)) : undefined,
});

/** `[label|target]`. The label may be an image, and a URL is the target whichever side it is on. */
export const singleBrackets = (labels: InlineGrammar): InlineRule => ({
  starts: new RegExp(String.raw`\[${TARGET}(?:\|${TARGET})?\]`, 'u'),
  read([, first = '', second], scanner) {
    const sides = second === undefined ? ['', first] : [first, second];
    const [left = '', right = ''] = sides.map(collapseWhitespace);
    const [label, target] =
      isExternal(left) && !isImagePath(left) && !isExternal(right) ? [right, left] : [left, right];
    if (!target) return undefined;
    const image = isExternal(label) || UPLOAD.test(label) ? parseImage(label) : undefined;
    return toLinkOrImage(target, image ? [image] : scanner.readNested(label, labels));
  },
});

/** `#[id]` shows its id, and `#[label|id]` its label. */
export const namedAnchor: InlineRule = {
  starts: /#\[(\[?)([^[\]|]{0,200})(?:\|([^[\]|]{1,200}))?\]/,
  read([, doubled, label = '', id = label], scanner) {
    if (!id.trim()) return undefined;
    if (doubled && scanner.source[scanner.offset] === ']') scanner.offset++;
    return [{ type: 'anchor', id: collapseWhitespace(id) }, text(unescapeTildes(label.trim()))];
  },
};

export const footnoteReference: InlineRule = {
  starts: /\[(\d{1,4})\]/,
  read: ([source, number = ''], scanner) => stateOf(scanner).findFootnote(number)?.reference ?? text(source),
};

/** Template calls use the same braces, so an image is recognised by its name. */
export const bracedImage: InlineRule = {
  starts: /\{\{([^{}|\n]{1,1000})(?:\|([^{}]{0,1000}))?\}\}/,
  read([, source = '', rawAlt = '']) {
    const [url, alt] = [source.trim(), collapseWhitespace(rawAlt)];
    return (
      parseImage(url, alt) ?? (isExternal(url) || AUDIO_OR_VIDEO.test(url) ? { type: 'image', url, alt } : undefined)
    );
  },
};

/** Markup that closes a style or breaks the line just after a bare URL or name. */
const TRAILING_MARKUP = /##|%%%|\\\\|''|\*\*|(?<!:)\/\/$|__?$|=$/;
const stripTrailingMarkup = (source: string): string => source.split(TRAILING_MARKUP, 1)[0] ?? '';

export const bareUrl = (tildeEscapes: boolean): InlineRule => ({
  starts: BARE_URL,
  read({ 0: found, index }, scanner) {
    const url = stripTrailingMarkup(found);
    scanner.offset = index + url.length;
    return linkTo(tildeEscapes ? unescapeTildes(url) : url);
  },
});

/** `Prefix:Name` links without brackets if the prefix is in the interwiki map or is one of PhpWiki's own. */
export const interwikiName: InlineRule = {
  starts: /(?<![\p{L}\p{N}])([A-Za-z]{2,30}):(?=[\p{L}\p{N}])/u,
  read({ 0: prefix, index }, scanner) {
    if (!/^(Help|Upload):/.test(prefix) && !interwikiUrl(prefix, stateOf(scanner).interwiki)) return undefined;
    const [found = ''] = /^[\p{L}\p{N}_:/#%?&=+.-]*[\p{L}\p{N}]/u.exec(scanner.source.slice(index, index + 300)) ?? [];
    const target = stripTrailingMarkup(found);
    scanner.offset = index + target.length;
    return (UPLOAD.test(target) && parseImage(target)) || pageLink(target, []);
  },
};

export const wikiWord: InlineRule = {
  starts: /(?<![\p{L}\p{N}])\p{Lu}\p{Ll}+\p{Lu}[\p{L}\p{N}]*/u,
  read: ([word]) => (isWikiWord(word) ? linkTo(word) : undefined),
};
