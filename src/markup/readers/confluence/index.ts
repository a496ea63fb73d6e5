/** Confluence's wiki markup, which Jira has too. */
import type { Reader } from '../../format.js';
import { type AlertKind, type Node, text } from '../../tree.js';
import { delimitedBlockRule, lineRule, listRule } from '../block-rules.js';
import { type BlockGrammar, type BlockRule, readBlocks, readPage } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { asParagraph } from '../lists.js';
import { liftBlocks } from '../mixed-html.js';
import { readRow } from '../textile/tables.js';
import { INLINE } from './inline.js';
import { macroPattern, type Parameters, parseParameters } from './macros.js';

/** Confluence's note is the yellow box and its warning the red one. */
export const ALERT_MACROS: Record<string, AlertKind> = {
  info: 'note',
  tip: 'tip',
  note: 'important',
  warning: 'warning',
};
const MACROS_WITH_BODY =
  'code|noformat|html|quote|panel|info|tip|note|warning|section|column|expand|excerpt|div|toc-zone';

function readBody(name: string, parameters: Parameters, body: LineCursor): Node[] {
  const title = parameters.get('title') || (name === 'expand' && parameters.get(''));
  const heading = asParagraph(title ? [{ type: 'strong', children: [text(title)] }] : []);
  const value = body.lines.join('\n');
  if (name === 'html') return [{ type: 'html', value, block: true }];
  if (name === 'code' || name === 'noformat') {
    const lang = parameters.get('language') || parameters.get('lang') || parameters.get('');
    return [...heading, { type: 'code', value, ...(lang && lang !== 'none' && { lang }) }];
  }
  const children = [...heading, ...readBlocks(body, BLOCKS)];
  const kind = ALERT_MACROS[name];
  if (kind) return [{ type: 'alert', kind, children }];
  return name === 'quote' || name === 'panel' ? [{ type: 'blockquote', children }] : children;
}

const delimitedBlock = delimitedBlockRule(
  {
    opening: new RegExp(macroPattern(MACROS_WITH_BODY)),
    closing: ([, name]) => new RegExp(`\\{${name}\\}(?!\\})`),
    read: (body, [, name = '', parameters]) => readBody(name, parseParameters(parameters), body),
  },
  () => BLOCKS,
);

const heading = lineRule(/^\s*h([1-6])\.(?=\s|$)/, INLINE.read, ([, depth], children) => ({
  type: 'heading',
  depth: Number(depth),
  children,
}));

const quote = lineRule(/^\s*bq\.\s/, INLINE.read, (_match, content) => ({
  type: 'blockquote',
  children: asParagraph(content),
}));

const thematicBreak = lineRule(/^\s*-{4,}\s*$/, INLINE.read, () => ({ type: 'thematicBreak' }));

const list = listRule(
  {
    item: /^\s*([*#-]{1,100})\s+/,
    describe: ([, markers = '']) => ({ depth: markers.length, ordered: markers.endsWith('#') }),
    delimitedBlock,
  },
  () => BLOCKS,
);

/** Escaped pipes, and those inside links, images and macros, do not end a cell. */
const CELL = /\|(\|?)((?:\\.|\[(?:\\.|[^[\]\\\n]){1,2000}\]|\{[^{}\n]*\}|![^\s!|]{1,500}\.\w{3,4}\|[^!|\n]*!|[^|])*)/g;

const table: BlockRule = {
  starts: /^\s*\|/,
  read(lines) {
    const children: Node[] = [];
    while (table.starts.test(lines.peek() ?? ''))
      children.push(readRow(lines, CELL, INLINE, (secondPipe) => (secondPipe ? { header: true } : {})));
    return { type: 'table', children };
  },
};

const BLOCKS: BlockGrammar = {
  rules: [heading, quote, thematicBreak, list, table, delimitedBlock],
  inline: INLINE.read,
};

export const readConfluence: Reader = (source) => liftBlocks(readPage(source, BLOCKS));
