/** Rewrites the Liquid of a Jekyll page to plain Markdown, as far as the page itself tells. Nothing is evaluated. */
import { findAttribute } from '../../../raw-html/elements.js';
import { buildRemoval, type CodeLookup, type Edit } from '../../rules/source-edits.js';
import { type FrontMatter, findMetaValue, isInAddress, isSiteRoot } from '../../rules/variables.js';

/** A Unicode non-character, put after a `{` that must not start Liquid. */
export const BRACE_GUARD = '\ufdd1';

/** Group 1 is a tag's name, and group 2 its arguments. */
export const TAG = /\{%-?\s{0,20}(\w+|#)((?:(?!\{%|%\})[\s\S]){0,5000}?)-?%\}/;
/** Group 1 is the expression. One that starts with a capital is left to be a template call. */
export const OUTPUT = /\{\{-?\s{0,20}([a-z"'](?:(?!\{\{)[^}\n]){0,1000}?)-?\}\}/;

const URL_FILTER = /^(?:relative_url|absolute_url|prepend: ?site\.(?:baseurl|url|github\.url))$/;
/** Tags that write nothing. */
const SILENT = /^(?:#|assign|end\w+)$/;
/** Longer than any fence that an example inside is likely to have. */
const FENCE = '~'.repeat(12);

const BLOCK_ENDS = new Map(
  ['raw', 'comment', 'highlight'].map((name) => [name, new RegExp(`\\{%-?\\s*end${name}\\s*-?%\\}`, 'g')]),
);

const guard = (text: string): string => text.replace(/\{(?=[{%])/g, `{${BRACE_GUARD}`);
const unquote = (text: string): string => text.replace(/^(["'])(.*)\1$/, '$2');
const fromRoot = (path: string): string => (/^(?:\/|#|\w+:)/.test(path) ? path : `/${path}`);

/** Returns the text of `{{ expression }}`, or `undefined` if it depends on the site's data. */
function readOutput(expression: string, meta: FrontMatter): string | undefined {
  const [value = '', ...filters] = expression.split('|').map((part) => part.trim());
  if (!filters.every((filter) => URL_FILTER.test(filter))) return undefined;
  if (isSiteRoot(value)) return '';
  const literal = value.startsWith('page.') ? findMetaValue(meta, value.slice('page.'.length)) : unquote(value);
  if (literal === undefined || literal === value) return undefined;
  return filters.length > 0 ? fromRoot(literal) : guard(literal);
}

/** Returns the text of a tag without content, or `undefined` to keep the tag. */
function readTag(written: string, name: string, args: string): string | undefined {
  if (name === 'link') return fromRoot(unquote(args));
  if (name === 'post_url') return `/_posts/${args.replace(/^\//, '')}`;
  if (SILENT.test(name)) return '';
  // A theme's boxes and figures get their words as a parameter.
  const words =
    name === 'include' && ['content', 'text', 'caption'].map((key) => findAttribute(args, key)).find(Boolean);
  return words ? `${written}${words}` : undefined;
}

type Range = Pick<Edit, 'start' | 'end'>;

function editBlock(source: string, name: string, args: string, open: Range, close: Range): Edit[] {
  if (name === 'comment') return [buildRemoval(source, open.start, close.end)];
  if (name === 'raw') {
    const [first, last] = [buildRemoval(source, open.start, open.end), buildRemoval(source, close.start, close.end)];
    const braces = [...source.slice(open.end, close.start).matchAll(/\{(?=[{%])/g)];
    const guards = braces
      .map(({ index }) => open.end + index + 1)
      .map((at) => ({ start: at, end: at, text: BRACE_GUARD }));
    return [first, ...guards, last];
  }
  const before = source.slice(Math.max(0, open.start - 100), open.start);
  const indent = /(?:^|\n)([ \t]*)$/.exec(before)?.[1];
  const code = source
    .slice(open.end, close.start)
    .replace(/\{%-?\s*(?:end)?raw\s*-?%\}/g, '')
    .replace(/^\s*\n/, '')
    .trimEnd();
  // A fence must start its line, and cannot interrupt raw HTML.
  const lead = indent === undefined || />\n[ \t]*$/.test(before) ? `\n\n${indent ?? ''}` : '';
  const fence = `${lead}${FENCE}${args.split(/\s/)[0]}\n${guard(code)}\n${indent ?? ''}${FENCE}`;
  return [{ start: open.start, end: close.end, text: source[close.end] === '\n' ? fence : `${fence}\n` }];
}

/** In code, variables and logic stay as written, since their author has most likely forgotten `raw`. */
export function findLiquidEdits(source: string, codeAt: CodeLookup, meta: FrontMatter): Edit[] {
  const edits: Edit[] = [];
  const unclosed = new Set<string>();
  const pattern = new RegExp(`${TAG.source}|${OUTPUT.source}`, 'g');
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    const [written, name = '', args = '', expression] = match;
    const [start, end] = [match.index, pattern.lastIndex];
    const blockEnd = unclosed.has(name) ? undefined : BLOCK_ENDS.get(name);
    if (blockEnd && (name === 'raw' || !codeAt(start))) {
      blockEnd.lastIndex = end;
      const closer = blockEnd.exec(source);
      if (closer) {
        const close = { start: closer.index, end: blockEnd.lastIndex };
        for (const edit of editBlock(source, name, args.trim(), { start, end }, close)) edits.push(edit);
        pattern.lastIndex = close.end;
        continue;
      }
      unclosed.add(name);
    }
    const literal = expression === undefined ? undefined : readOutput(expression, meta);
    // `{{ "{%" }}` is the old way to show a tag, and is mostly in code.
    if (codeAt(start) && (!literal || expression?.startsWith('page.'))) continue;
    // With spaces in its address, a link would not be parsed.
    const variable = isInAddress(source, start) ? written.replace(/\s/g, '') : undefined;
    const text = expression === undefined ? readTag(written, name, args.trim()) : (literal ?? variable);
    if (text !== undefined) edits.push(text ? { start, end, text } : buildRemoval(source, start, end));
  }
  return edits;
}
