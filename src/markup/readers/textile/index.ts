/** Textile, with the wiki links of Gollum and Redmine, and Redmine's quotes and macros. */
import type { Reader } from '../../format.js';
import type { Node } from '../../tree.js';
import { type BlockGrammar, type BlockRule, continues, isBlank, type Lines, readBlocks, readPage } from '../blocks.js';
import { enclosureRule, lineRule, listRule } from '../enclosures.js';
import { asParagraph } from '../lists.js';
import { liftBlocks, preformatted } from '../mixed-html.js';
import { ATTRIBUTES, classOf, GROUP, idOf } from './attributes.js';
import { ALIAS, INLINE, ONLY_HTML, TextileReading } from './inline.js';
import { table } from './tables.js';

/** `bq(class).:source `. With two dots, the block goes on over blank lines up to the next signature. */
export const SIGNATURE = new RegExp(
  `^(h[1-6]|p|bq|bc|pre|notextile|fn\\d{1,6}|###)(${ATTRIBUTES})(\\.\\.?)(?::(\\S+))?(?: |$)`,
);
const DEFINITION = /^- (.{1,500}?) ?:=/;

const paragraphOf = (lines: Lines, grammar = INLINE): Node[] => {
  const source = lines.lines.map((line) => line.trim()).join('\n');
  return asParagraph(grammar.read(source, lines.first, lines.reading), lines.first);
};

function takeBody(lines: Lines, [signature, name = '', , dots]: RegExpExecArray): Lines {
  const first = lines.number;
  const body = [lines.take().slice(signature.length)];
  const isFlowing = /^(h\d|p)$/.test(name);
  const belongs = (line: string): boolean => {
    if (dots === '..') return !(SIGNATURE.test(line) && isBlank(body.at(-1) ?? ''));
    return isFlowing ? continues(BLOCKS, line) : !isBlank(line);
  };
  while (lines.peek() !== undefined && belongs(lines.peek() ?? '')) body.push(lines.take());
  const start = body[0] === '' ? 1 : 0;
  return lines.inner(body.slice(start, body.findLastIndex((line) => !isBlank(line)) + 1), first + start);
}

function readFootnote(label: string, body: Lines): Node[] {
  const { reading } = body;
  const blocks = readBlocks(body, BLOCKS);
  const number = reading instanceof TextileReading ? reading.noteNumbers.get(label) : undefined;
  const footnote = reading.footnotes[(number ?? 0) - 1];
  if (!footnote) return blocks;
  for (const block of blocks) footnote.children.push(block);
  return [];
}

function readSigned(body: Lines, [, name = '', attributes = '', dots, source]: RegExpExecArray): Node[] {
  if (name === '###') return [];
  if (name === 'notextile') return paragraphOf(body, ONLY_HTML);
  if (name === 'p') return dots === '.' ? paragraphOf(body) : readBlocks(body, BLOCKS);
  if (name === 'bc' || name === 'pre')
    return [{ type: 'code', value: body.lines.join('\n'), lang: classOf(attributes) }];
  if (name.startsWith('fn')) return readFootnote(name.slice(2), body);
  if (name === 'bq') {
    const cited = asParagraph(INLINE.read(source ?? '', body.first, body.reading));
    return [{ type: 'blockquote', children: [...readBlocks(body, BLOCKS), ...cited] }];
  }
  const children = INLINE.read(body.lines.join(' ').trim(), body.first, body.reading);
  return [{ type: 'heading', depth: Number(name.slice(1)), children }];
}

const signed: BlockRule = {
  starts: SIGNATURE,
  read(lines, signature) {
    const id = idOf(signature[2] ?? '');
    const blocks = readSigned(takeBody(lines, signature), signature);
    const [first] = blocks;
    if (id && (first?.type === 'heading' || first?.type === 'paragraph'))
      first.children.unshift({ type: 'anchor', id });
    return blocks;
  },
};

const CLOSINGS: Record<string, RegExp> = { pre: /<\/pre>/, notextile: /<\/notextile>/, '!--': /-->/ };

const enclosure = enclosureRule(
  {
    opening: /<(pre)(?:\s[^<>]{0,500})?>|^<(notextile)>\s*$|<(!--)|^\{\{collapse(?:\(([^()]{0,500})\))?\s*$/,
    closing: ([, pre, literal, comment]) => CLOSINGS[pre ?? literal ?? comment ?? ''] ?? /^\}\}/,
    read(inside, [, pre, literal, comment, title = '']) {
      if (comment) return [];
      if (pre) return [preformatted(inside.lines.join('\n'))];
      if (literal) return paragraphOf(inside, ONLY_HTML);
      return [...asParagraph(INLINE.read(title, inside.first - 1, inside.reading)), ...readBlocks(inside, BLOCKS)];
    },
  },
  () => BLOCKS,
);

const list = listRule(
  {
    item: new RegExp(`^ {0,8}([*#]{1,100})(?:(?<=#)(\\d{1,9}|_))?(?:${GROUP.source}){0,3} +`),
    describe: ([, marks = '', start]) => ({
      depth: marks.length,
      ordered: marks.endsWith('#'),
      start: Number(start) || undefined,
    }),
    enclosure,
  },
  () => BLOCKS,
);

const definitions: BlockRule = {
  starts: DEFINITION,
  read(lines, first) {
    const children: Node[] = [];
    for (let entry: RegExpExecArray | null = first; entry; entry = DEFINITION.exec(lines.peek() ?? '')) {
      const line = lines.number;
      const body = [lines.take().slice(entry[0].length), ...lines.takeWhile((next) => continues(BLOCKS, next))];
      const description = body.join('\n').replace(/=:$/, '').trim();
      children.push(
        { type: 'definitionTerm', children: INLINE.read(entry[1] ?? '', line, lines.reading) },
        { type: 'definitionDescription', children: asParagraph(INLINE.read(description, line, lines.reading)) },
      );
    }
    return { type: 'definitionList', children };
  },
};

const mailQuote: BlockRule = {
  starts: /^>/,
  read(lines) {
    const first = lines.number;
    const quoted = lines.takeWhile((line) => line.startsWith('>')).map((line) => line.replace(/^> ?/, ''));
    return { type: 'blockquote', children: readBlocks(lines.inner(quoted, first), BLOCKS) };
  },
};

const rule = lineRule(/^(?:-{3,}|\*{3,}|_{3,}|\* \* \*)\s*$/, INLINE.read, () => ({ type: 'thematicBreak' }));
const alias = lineRule(ALIAS, INLINE.read, () => []);

const BLOCKS: BlockGrammar = {
  rules: [{ ...signed, interrupts: false }, rule, list, definitions, table, mailQuote, alias, enclosure],
  inline: INLINE.read,
};

function readDeclarations(source: string): TextileReading {
  const reading = new TextileReading();
  let previous = '';
  for (const line of source.split('\n')) {
    const [, name, url] = ALIAS.exec(line) ?? [];
    if (name && url) reading.aliases.set(name, url);
    const label = isBlank(previous) && line.startsWith('fn') && SIGNATURE.exec(line)?.[1]?.slice(2);
    if (label && !reading.noteNumbers.has(label)) {
      reading.footnote([]);
      reading.noteNumbers.set(label, reading.footnotes.length);
    }
    previous = line;
  }
  return reading;
}

export const readTextile: Reader = (source) => liftBlocks(readPage(source, BLOCKS, readDeclarations(source)));
