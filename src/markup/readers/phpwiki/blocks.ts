/** The blocks of the classic markup and of today's, which adds Creole's and MediaWiki's to them. */
import type { Node } from '../../tree.js';
import { type BlockGrammar, type BlockRule, continues, type Lines } from '../blocks.js';
import { asParagraph } from '../lists.js';
import { definitions, indentedQuote, list, termSign } from './indented.js';
import { CLASSIC_INLINE, INCLUSION_TAG, TODAY_INLINE } from './inline.js';
import { pluginBlock } from './plugins.js';
import { blocksIn, inlineIn, NOTE_DEFINITION, pageOf } from './reading.js';
import { creoleTable, mediawikiTable, nestingChange } from './tables.js';

/** Links and styles work in preformatted text. A block of code cannot hold them, so such text stands in a `<pre>`. */
export function preformatted(lines: Lines, source: string, line: number): Node[] {
  const nodes = pageOf(lines).grammar.inline(source, line, lines.reading);
  if (nodes.every((node) => node.type === 'text'))
    return [{ type: 'code', value: nodes.map(({ value }) => value).join('') }];
  return [{ type: 'html', block: true, value: '<pre>' }, ...nodes, { type: 'html', block: true, value: '</pre>' }];
}

const verbatim: typeof preformatted = (_lines, value) => [{ type: 'code', value }];

/** Text between two marks, which need not stand on lines of their own. `closing` finds the line that has `mark`. */
const fenced = (starts: RegExp, mark: string, closing: RegExp, make: typeof preformatted): BlockRule => ({
  starts,
  read(lines, [opening]) {
    const first = lines.number;
    const head = lines.take().slice(opening.length);
    const inside = closing.test(head) ? [] : [head, ...lines.takeUntil(closing, `A ${opening.trim()} block`)];
    const last = inside.length === 0 ? head : (lines.peek(-1) ?? mark);
    const end = last.lastIndexOf(mark);
    if (last.slice(0, end).trim()) inside.push(last.slice(0, end));
    const skipped = head.trim() ? 0 : 1;
    const after = inlineIn(lines, last.slice(end + mark.length), lines.number - 1);
    return [...make(lines, inside.slice(skipped).join('\n'), first + skipped), ...asParagraph(after, lines.number - 1)];
  },
});

const verbatimBlock = fenced(/^ ?<verbatim>/, '</verbatim>', /<\/verbatim>/, verbatim);
const preBlock = fenced(/^ ?<pre>/, '</pre>', /(?<!~)<\/pre>/, preformatted);
const bracedBlock = fenced(/^ ?\{\{\{(?!.*\}\}\})/, '}}}', /^(?!.*\{\{\{).*\}\}\}\s*$/, verbatim);

const heading = (starts: RegExp, depthOf: (marks: number) => number, closing = /^$/): BlockRule => ({
  starts,
  read(lines, [opening, marks = '']) {
    const line = lines.number;
    const title = lines.take().slice(opening.length).trim().replace(closing, '');
    return { type: 'heading', depth: depthOf(marks.length), children: inlineIn(lines, title, line) };
  },
});

export const bangHeading = (starts: RegExp): BlockRule => heading(starts, (marks) => 5 - marks);

/** One sign needs a blank after it, since `=fixed=` may start a line. */
const creoleHeading = heading(/^ ?(={2,6}(?!=)|=(?= ))/, (marks) => marks, /(?<![~=])=+$/);

const wholeLine = (starts: RegExp, nodes: Node[]): BlockRule => ({
  starts,
  read(lines) {
    lines.take();
    return nodes;
  },
});

export const rule = wholeLine(/^ ?-{4,}\s*$/, [{ type: 'thematicBreak' }]);
const inclusionLine = wholeLine(new RegExp(String.raw`^${INCLUSION_TAG.source}\s*$`), []);

const mailQuote: BlockRule = {
  starts: /^>/,
  read(lines) {
    const first = lines.number;
    const inside = lines.takeWhile((line) => line.startsWith('>')).map((line) => line.replace(/^> ?/, ''));
    return { type: 'blockquote', children: blocksIn(lines, inside, first) };
  },
};

/** A table of the lines that start as its first does. */
export const rowTable = (starts: RegExp, read: (rows: Lines) => Node): BlockRule => ({
  starts,
  read(lines) {
    const first = lines.number;
    return read(
      lines.inner(
        lines.takeWhile((line) => starts.test(line)),
        first,
      ),
    );
  },
});

const bracedTable: BlockRule = {
  starts: /^ ?\{\|/,
  read(lines) {
    const first = lines.number;
    lines.take();
    let open = 1;
    const inside = lines.takeWhile((line) => {
      open += nestingChange(line);
      return open > 0;
    });
    if (open > 0) lines.reading.warn(first, 'A {| table is never closed');
    const after = inlineIn(lines, lines.take().trim().replace(/^\|\}/, ''), lines.number - 1);
    return [mediawikiTable(lines.inner(inside, first + 1)), ...asParagraph(after, lines.number - 1)];
  },
};

/** A term ends the paragraph before it, and only the line after a term shows that it is one. */
function takeParagraph(lines: Lines): string {
  const { grammar } = pageOf(lines);
  const taken = [lines.take(), ...lines.takeWhile((next) => continues(grammar, next) && !termSign(lines))];
  return taken.map((line) => line.trim()).join('\n');
}

export const noteDefinition: BlockRule = {
  starts: NOTE_DEFINITION,
  read(lines, [opening, number = '']) {
    const note = lines.depth === 0 ? pageOf(lines).note(number) : undefined;
    if (!note) return undefined;
    const line = lines.number;
    note.blocks.push(...asParagraph(inlineIn(lines, takeParagraph(lines).slice(opening.length), line), line));
    return [];
  },
};

const paragraph: BlockRule = {
  starts: /^/,
  interrupts: false,
  read(lines) {
    const line = lines.number;
    return asParagraph(inlineIn(lines, takeParagraph(lines), line), line);
  },
};

const MARKED = [
  verbatimBlock,
  preBlock,
  pluginBlock,
  inclusionLine,
  bangHeading(/^(!{1,3})/),
  rule,
  mailQuote,
  noteDefinition,
];
const UNMARKED = [list, definitions, indentedQuote, paragraph];

export const CLASSIC: BlockGrammar = { rules: [...MARKED, ...UNMARKED], inline: CLASSIC_INLINE.read };

export const TODAY: BlockGrammar = {
  rules: [...MARKED, bracedBlock, bracedTable, creoleHeading, rowTable(/^\s*\|/, creoleTable), ...UNMARKED],
  inline: TODAY_INLINE.read,
};
