/** Rules for markups that mix HTML freely with their own syntax, so that markup between tags is still parsed. */
import { decodeHTMLStrict } from 'entities';
import { type Node, type Root, type SpanType, text } from '../tree.js';
import { asBlocks, rewrite } from '../walk.js';
import type { InlineRule, SpanRule } from './inline.js';
import { asParagraph } from './lists.js';
import { isBlankText, trimInlines } from './node-lists.js';

const BLOCK_TAGS =
  'blockquote caption center dd details div dl dt figcaption figure h[1-6] li ol summary table tbody td tfoot th thead tr ul';
const INLINE_TAGS = 'a abbr b cite del dfn em i img ins kbd mark q s samp small span strike strong sub sup u var';
export const STYLE_BY_TAG: Record<string, SpanType> = {
  b: 'strong',
  strong: 'strong',
  i: 'emphasis',
  em: 'emphasis',
  s: 'delete',
  del: 'delete',
  strike: 'delete',
  u: 'underline',
  ins: 'underline',
  sup: 'superscript',
  sub: 'subscript',
};
const BARE_STYLE_TAG = new RegExp(`^</?(?:${Object.keys(STYLE_BY_TAG).join('|')})>$`);

/** Returns a pattern for opening and closing tags with any of these space-separated names, in lower or upper case. */
export const tagPattern = (names: string): RegExp =>
  new RegExp(`</?(?:${`${names} ${names.toUpperCase()}`.replaceAll(' ', '|')})(?:\\s[^<>]{0,2000})?/?>`);

/** Ends a paragraph and produces no output. */
const PARAGRAPH_END: Node = { type: 'html', value: '', block: true };

export const entity: InlineRule = {
  starts: /&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|[a-zA-Z]\w{1,31});/,
  read: ([source]) => text(decodeHTMLStrict(source)),
};

/** Builds a rule that reads `<code>`, `<tt>` and `<pre>` as inline code. `clean` removes the markup's own escapes. */
export const codeTag = (clean: (code: string) => string = decodeHTMLStrict): InlineRule => ({
  starts: /<(code|tt|pre)(?:\s[^<>]{0,500})?>/,
  read([, name], scanner) {
    const code = scanner.takeUntil(`</${name}>`);
    return code === undefined ? undefined : { type: 'inlineCode', value: clean(code) };
  },
});

/** Some of these return blocks, so pass the finished tree to `liftBlocks`. */
export const HTML_RULES: InlineRule[] = [
  entity,
  { starts: /<!--/, read: (_match, scanner) => (scanner.takeUntil('-->') === undefined ? undefined : []) },
  { starts: new RegExp(`${tagPattern('br').source}\\n?`), read: () => ({ type: 'break' }) },
  { starts: tagPattern('hr'), read: () => ({ type: 'thematicBreak' }) },
  { starts: tagPattern('p'), read: () => PARAGRAPH_END },
  { starts: tagPattern('font big form fieldset label input select option textarea button'), read: () => [] },
  {
    starts: /<h([1-6])(?:\s[^<>]{0,500})?>/,
    read([, depth], scanner) {
      const title = scanner.takeUntil(`</h${depth}>`);
      return title ? { type: 'heading', depth: Number(depth), children: scanner.readNested(title.trim()) } : undefined;
    },
  },
  {
    starts: /<blockquote>/,
    read(_match, scanner) {
      const quoted = scanner.takeUntil('</blockquote>');
      if (quoted === undefined) return undefined;
      return { type: 'blockquote', children: splitParagraph(scanner.readNested(quoted), scanner.line) };
    },
  },
  { starts: tagPattern(BLOCK_TAGS), read: ([value]) => ({ type: 'html', value, block: true }) },
  {
    starts: tagPattern(INLINE_TAGS),
    read: ([value]) => (BARE_STYLE_TAG.test(value) ? undefined : { type: 'html', value }),
  },
];

export const HTML_SPANS: SpanRule[] = Object.entries(STYLE_BY_TAG).map(([tag, type]) => ({
  open: `<${tag}>`,
  close: `</${tag}>`,
  type,
  autoCloses: true,
}));

/** Returns a `<pre>`'s content as a code block. A wrapping `<code>` is removed, and its class sets the language. */
export function parsePreContent(source: string): Node {
  const wrapper = /^\s*<code(?:\s+class=["'](?:language-)?([\w+#-]+)[^<>]*|\s[^<>]*)?>\n?/.exec(source);
  const code = wrapper ? source.slice(wrapper[0].length).replace(/\n?<\/code>\s*$/, '') : source;
  return { type: 'code', value: decodeHTMLStrict(code), ...(wrapper?.[1] && { lang: wrapper[1] }) };
}

const isWhitespace = (node: Node): boolean => node.type === 'break' || isBlankText(node);

function splitParagraph(content: Node[], line: number | undefined): Node[] {
  return asBlocks(content).flatMap((block): Node[] => {
    if (block.type === 'paragraph') return asParagraph(trimInlines(block.children, isWhitespace), line);
    return block.type === 'html' && block.value === '' ? [] : [block];
  });
}

/** Splits each paragraph around the blocks that inline rules put in it, in place. */
export function liftBlocks(root: Root): Root {
  rewrite(root, (node) => (node.type === 'paragraph' ? splitParagraph(node.children, node.line) : undefined));
  return root;
}
