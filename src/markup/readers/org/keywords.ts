/** The keywords that show something where they stand. All others are settings. */
import type { Keyword } from 'uniorg';
import type { Include, Node } from '../../tree.js';
import { buildHtmlBlock, buildToc } from '../constructs.js';
import { asParagraph } from '../lists.js';
import { languageOf } from './code.js';
import { splitSearch } from './links.js';
import { KEYWORD, parseArguments, splitWords } from './settings.js';
import { type Fragment, lineOf, sourceOf } from './state.js';

type KeywordHandler = (value: string, line: number, fragment: Fragment, source: string) => Node[];

/** Parses `5-10`, `-10` or `5-`. Org leaves out the last line of a range. */
function parseLines(range = ''): Include['lines'] {
  const match = /^(\d*)-(\d*)$/.exec(range);
  return match ? [[Number(match[1]) || 1, Number(match[2]) > 1 ? Number(match[2]) - 1 : -1]] : undefined;
}

const include: KeywordHandler = (value, line, _fragment, source) => {
  const [path = '', block = '', mode = ''] = splitWords(value.split(/\s:\w/, 1)[0] ?? '');
  const kind = block.toLowerCase();
  if (path === '' || (kind === 'export' && mode.toLowerCase() !== 'html')) return [];
  const lines = parseLines(parseArguments(value).get('lines'));
  const node: Include = { type: 'include', url: splitSearch(path).join(''), source, line, ...(lines && { lines }) };
  if (kind === 'src' || kind === 'example')
    return [{ type: 'compositeCode', ...(mode && { lang: languageOf(mode) }), children: [node] }];
  const blocks = asParagraph([node], line);
  return kind === 'quote' ? [{ type: 'blockquote', children: blocks }] : blocks;
};

const unknownBlock = (name: string): Node[] => [{ type: 'unknown', name, block: true, children: [] }];

const toc: KeywordHandler = (value, line) => {
  const [kind = '', depth = ''] = splitWords(value.toLowerCase());
  if (kind !== 'headlines') return unknownBlock(`#+TOC: ${kind}`);
  const headers = [1, 2, 3, 4, 5].slice(0, Number(depth) || 0).join(',');
  return [buildToc(line, headers ? { headers } : {})];
};

const HANDLERS = new Map<string, KeywordHandler>([
  ['include', include],
  ['toc', toc],
  ['html', buildHtmlBlock],
  [
    'subtitle',
    (value, line, fragment) => asParagraph([{ type: 'emphasis', children: fragment.parseInline(value, line) }]),
  ],
  ['transclude', (value, line, fragment) => asParagraph(fragment.parseInline(value.split(/\s:\w/, 1)[0] ?? '', line))],
  ['print_bibliography', () => unknownBlock('#+PRINT_BIBLIOGRAPHY')],
]);

export function convertKeyword(node: Keyword, fragment: Fragment): Node[] {
  const source = sourceOf(node, fragment).trim();
  const [, name = '', value = ''] = KEYWORD.exec(source) ?? [];
  return HANDLERS.get(name.toLowerCase())?.(value.trim(), lineOf(node, fragment), fragment, source) ?? [];
}
