/** The HTML that wikitext allows. Other tags are text. */
import { decodeHTMLStrict } from 'entities';
import type { Node } from '../../tree.js';
import type { InlineRule } from '../inline.js';
import { STYLE_BY_TAG } from '../mixed-html.js';
import { stripPlaceholders } from './placeholders.js';

const BLOCK_TAGS = 'blockquote|caption|center|dd|div|dl|dt|h[1-6]|hr|li|ol|p|table|tbody|td|tfoot|th|thead|tr|ul';
const INLINE_TAGS = new Set(
  `abbr b bdi bdo cite code del dfn em i ins kbd mark q rp rt ruby s samp small span strike strong sub sup time tt u
  var wbr`.split(/\s+/),
);
/** Tags that do not affect the content, or only in ways that the sanitiser would remove. */
const IGNORED_TAGS = new Set(['noinclude', 'onlyinclude', 'section', 'translate', 'templatestyles', 'big', 'font']);
const ATTRIBUTE = /(?<![\w-])([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;

export const BLOCK_TAG = new RegExp(`</?(?:${BLOCK_TAGS})(?=[\\s/>])`, 'i');

/** Parses HTML attributes. Names are lower-cased, and an attribute without a value maps to `''`. */
export const parseAttributes = (source: string): Map<string, string> =>
  new Map(
    [...source.matchAll(ATTRIBUTE)].map(([, name = '', double, single, bare]) => [
      name.toLowerCase(),
      (double ?? single ?? bare ?? '').trim(),
    ]),
  );

/** Markup is parsed inside `<code>`, but a code node holds only text, so mixed content keeps its HTML tags. */
export const codeTag: InlineRule = {
  starts: /<(code|tt)>/,
  read([opening, name], scanner) {
    const closing = `</${name}>`;
    const inside = scanner.takeUntil(closing);
    if (inside === undefined) return undefined;
    const content = scanner.readNested(inside);
    const [only, second] = content;
    if (only?.type === 'text' && !second) return { type: 'inlineCode', value: only.value };
    return [{ type: 'html', value: opening }, ...content, { type: 'html', value: closing }];
  },
};

export const anchorTag: InlineRule = {
  starts: /<span id="([^"<>\x7f]{1,200})"(?: ?\/>|><\/span>)/,
  read: ([, id = '']) => ({ type: 'anchor', id: decodeHTMLStrict(id) }),
};

/** Leaves style tags without attributes to `HTML_SPANS`. */
export const htmlTag: InlineRule = {
  starts: /<\/?([a-zA-Z][a-zA-Z\d]{0,15})(?:[\s/][^<>]{0,2000})?>/,
  read([tag, rawName = ''], scanner): Node | Node[] | undefined {
    const name = rawName.toLowerCase();
    const value = stripPlaceholders(tag);
    if (name === 'br') return { type: 'break' };
    if (name === 'hr') return { type: 'thematicBreak' };
    if (IGNORED_TAGS.has(name)) return [];
    if (BLOCK_TAG.test(tag)) return { type: 'html', value, block: true };
    if (!INLINE_TAGS.has(name)) return undefined;
    const type = STYLE_BY_TAG[name];
    if (!type || (tag.startsWith('</') && rawName !== name)) return { type: 'html', value };
    if (tag === `<${name}>` || tag.startsWith('</')) return undefined;
    const inside = scanner.takeUntil(`</${rawName}>`);
    return inside === undefined ? [] : { type, children: scanner.readNested(inside) };
  },
};
