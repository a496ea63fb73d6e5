/** Textile, with the wiki links of Gollum and Redmine, and Redmine's quotes and macros. */
import type { Reader } from '../../format.js';
import type { Node } from '../../tree.js';
import { delimitedBlockRule, lineRule, listRule } from '../block-rules.js';
import { type BlockGrammar, type BlockRule, continuesParagraph, isBlank, readBlocks, readPage } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { asParagraph } from '../lists.js';
import { liftBlocks, parsePreContent } from '../mixed-html.js';
import { ATTRIBUTE_GROUP, ATTRIBUTES, classOf, idOf } from './attributes.js';
import { ALIAS, INLINE, ONLY_HTML, TextileParseState } from './inline.js';
import { table } from './tables.js';

/** `bq(class).:source `. With two dots, the block continues across blank lines up to the next signature. */
export const SIGNATURE = new RegExp(
  `^(h[1-6]|p|bq|bc|pre|notextile|fn\\d{1,6}|###)(${ATTRIBUTES})(\\.\\.?)(?::(\\S+))?(?: |$)`,
);
const DEFINITION = /^- (.{1,500}?) ?:=/;

const readParagraph = (lines: LineCursor, grammar = INLINE): Node[] => {
  const source = lines.lines.map((line) => line.trim()).join('\n');
  return asParagraph(grammar.read(source, lines.firstLine, lines.state), lines.firstLine);
};

function takeBody(lines: LineCursor, [signature, name = '', , dots]: RegExpExecArray): LineCursor {
  const first = lines.lineNumber;
  const body = [lines.take().slice(signature.length)];
  const isInterruptible = /^(h\d|p)$/.test(name);
  const belongs = (line: string): boolean => {
    if (dots === '..') return !(SIGNATURE.test(line) && isBlank(body.at(-1) ?? ''));
    return isInterruptible ? continuesParagraph(BLOCKS, line) : !isBlank(line);
  };
  while (lines.peek() !== undefined && belongs(lines.peek() ?? '')) body.push(lines.take());
  const start = body[0] === '' ? 1 : 0;
  return lines.nested(body.slice(start, body.findLastIndex((line) => !isBlank(line)) + 1), first + start);
}

function readFootnote(label: string, body: LineCursor): Node[] {
  const { state } = body;
  const blocks = readBlocks(body, BLOCKS);
  const number = state instanceof TextileParseState ? state.footnoteNumbers.get(label) : undefined;
  const footnote = state.footnotes[(number ?? 0) - 1];
  if (!footnote) return blocks;
  for (const block of blocks) footnote.children.push(block);
  return [];
}

function readSignatureBlock(body: LineCursor, [, name = '', attributes = '', dots, source]: RegExpExecArray): Node[] {
  if (name === '###') return [];
  if (name === 'notextile') return readParagraph(body, ONLY_HTML);
  if (name === 'p') return dots === '.' ? readParagraph(body) : readBlocks(body, BLOCKS);
  if (name === 'bc' || name === 'pre')
    return [{ type: 'code', value: body.lines.join('\n'), lang: classOf(attributes) }];
  if (name.startsWith('fn')) return readFootnote(name.slice(2), body);
  if (name === 'bq') {
    const cited = asParagraph(INLINE.read(source ?? '', body.firstLine, body.state));
    return [{ type: 'blockquote', children: [...readBlocks(body, BLOCKS), ...cited] }];
  }
  const children = INLINE.read(body.lines.join(' ').trim(), body.firstLine, body.state);
  return [{ type: 'heading', depth: Number(name.slice(1)), children }];
}

const signatureBlock: BlockRule = {
  starts: SIGNATURE,
  read(lines, signature) {
    const id = idOf(signature[2] ?? '');
    const blocks = readSignatureBlock(takeBody(lines, signature), signature);
    const [first] = blocks;
    if (id && (first?.type === 'heading' || first?.type === 'paragraph'))
      first.children.unshift({ type: 'anchor', id });
    return blocks;
  },
};

const CLOSINGS: Record<string, RegExp> = { pre: /<\/pre>/, notextile: /<\/notextile>/, '!--': /-->/ };

const delimitedBlock = delimitedBlockRule(
  {
    opening: /<(pre)(?:\s[^<>]{0,500})?>|^<(notextile)>\s*$|<(!--)|^\{\{collapse(?:\(([^()]{0,500})\))?\s*$/,
    closing: ([, pre, literal, comment]) => CLOSINGS[pre ?? literal ?? comment ?? ''] ?? /^\}\}/,
    read(inside, [, pre, literal, comment, title = '']) {
      if (comment) return [];
      if (pre) return [parsePreContent(inside.lines.join('\n'))];
      if (literal) return readParagraph(inside, ONLY_HTML);
      return [...asParagraph(INLINE.read(title, inside.firstLine - 1, inside.state)), ...readBlocks(inside, BLOCKS)];
    },
  },
  () => BLOCKS,
);

const list = listRule(
  {
    item: new RegExp(`^ {0,8}([*#]{1,100})(?:(?<=#)(\\d{1,9}|_))?(?:${ATTRIBUTE_GROUP.source}){0,3} +`),
    describe: ([, markers = '', start]) => ({
      depth: markers.length,
      ordered: markers.endsWith('#'),
      start: Number(start) || undefined,
    }),
    delimitedBlock,
  },
  () => BLOCKS,
);

const definitions: BlockRule = {
  starts: DEFINITION,
  read(lines, first) {
    const children: Node[] = [];
    for (let entry: RegExpExecArray | null = first; entry; entry = DEFINITION.exec(lines.peek() ?? '')) {
      const line = lines.lineNumber;
      const body = [
        lines.take().slice(entry[0].length),
        ...lines.takeWhile((next) => continuesParagraph(BLOCKS, next)),
      ];
      const description = body.join('\n').replace(/=:$/, '').trim();
      children.push(
        { type: 'definitionTerm', children: INLINE.read(entry[1] ?? '', line, lines.state) },
        { type: 'definitionDescription', children: asParagraph(INLINE.read(description, line, lines.state)) },
      );
    }
    return { type: 'definitionList', children };
  },
};

const mailQuote: BlockRule = {
  starts: /^>/,
  read(lines) {
    const first = lines.lineNumber;
    const quoted = lines.takeWhile((line) => line.startsWith('>')).map((line) => line.replace(/^> ?/, ''));
    return { type: 'blockquote', children: readBlocks(lines.nested(quoted, first), BLOCKS) };
  },
};

const thematicBreak = lineRule(/^(?:-{3,}|\*{3,}|_{3,}|\* \* \*)\s*$/, INLINE.read, () => ({ type: 'thematicBreak' }));
const alias = lineRule(ALIAS, INLINE.read, () => []);

const BLOCKS: BlockGrammar = {
  rules: [
    { ...signatureBlock, interrupts: false },
    thematicBreak,
    list,
    definitions,
    table,
    mailQuote,
    alias,
    delimitedBlock,
  ],
  inline: INLINE.read,
};

/** Returns the initial state, with the page's link aliases and footnote labels. */
function scanDefinitions(source: string): TextileParseState {
  const state = new TextileParseState();
  let previous = '';
  for (const line of source.split('\n')) {
    const [, name, url] = ALIAS.exec(line) ?? [];
    if (name && url) state.aliases.set(name, url);
    const label = isBlank(previous) && line.startsWith('fn') && SIGNATURE.exec(line)?.[1]?.slice(2);
    if (label && !state.footnoteNumbers.has(label)) {
      state.addFootnote([]);
      state.footnoteNumbers.set(label, state.footnotes.length);
    }
    previous = line;
  }
  return state;
}

export const readTextile: Reader = (source) => liftBlocks(readPage(source, BLOCKS, scanDefinitions(source)));
