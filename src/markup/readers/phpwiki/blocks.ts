/** The blocks of the classic markup and of the current one, which adds Creole's and MediaWiki's. */
import type { Node } from '../../tree.js';
import { type BlockGrammar, type BlockRule, continuesParagraph } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { asParagraph } from '../lists.js';
import { definitions, indentedQuote, list, peekTermMarker } from './indented.js';
import { CLASSIC_INLINE, CURRENT_INLINE, INCLUSION_TAG } from './inline.js';
import { pluginBlock } from './plugins.js';
import { FOOTNOTE_DEFINITION, readInline, readNestedBlocks, stateOf } from './state.js';
import { nestingChange, readCreoleTable, readMediaWikiTable } from './tables.js';

/** Links and styles work in preformatted text. A code block cannot hold them, so such text is wrapped in a `<pre>`. */
export function readPreformatted(lines: LineCursor, source: string, line: number): Node[] {
  const nodes = stateOf(lines).grammar.inline(source, line, lines.state);
  if (nodes.every((node) => node.type === 'text'))
    return [{ type: 'code', value: nodes.map(({ value }) => value).join('') }];
  return [{ type: 'html', block: true, value: '<pre>' }, ...nodes, { type: 'html', block: true, value: '</pre>' }];
}

const readVerbatim: typeof readPreformatted = (_lines, value) => [{ type: 'code', value }];

/** Text between two delimiters, which need not be on lines of their own. `closing` matches the line with `closer`. */
const fenced = (starts: RegExp, closer: string, closing: RegExp, readContent: typeof readPreformatted): BlockRule => ({
  starts,
  read(lines, [opening]) {
    const first = lines.lineNumber;
    const head = lines.take().slice(opening.length);
    const inside = closing.test(head) ? [] : [head, ...lines.takeUntil(closing, `A ${opening.trim()} block`)];
    const last = inside.length === 0 ? head : (lines.peek(-1) ?? closer);
    const end = last.lastIndexOf(closer);
    if (last.slice(0, end).trim()) inside.push(last.slice(0, end));
    const skipped = head.trim() ? 0 : 1;
    const after = readInline(lines, last.slice(end + closer.length), lines.lineNumber - 1);
    return [
      ...readContent(lines, inside.slice(skipped).join('\n'), first + skipped),
      ...asParagraph(after, lines.lineNumber - 1),
    ];
  },
});

const verbatimBlock = fenced(/^ ?<verbatim>/, '</verbatim>', /<\/verbatim>/, readVerbatim);
const preBlock = fenced(/^ ?<pre>/, '</pre>', /(?<!~)<\/pre>/, readPreformatted);
const bracedBlock = fenced(/^ ?\{\{\{(?!.*\}\}\})/, '}}}', /^(?!.*\{\{\{).*\}\}\}\s*$/, readVerbatim);

const heading = (starts: RegExp, depthOf: (markers: number) => number, closing = /^$/): BlockRule => ({
  starts,
  read(lines, [opening, markers = '']) {
    const line = lines.lineNumber;
    const title = lines.take().slice(opening.length).trim().replace(closing, '');
    return { type: 'heading', depth: depthOf(markers.length), children: readInline(lines, title, line) };
  },
});

/** Builds a rule for headings from `!` (level 4) to `!!!` (level 2). `starts` must capture the markers. */
export const bangHeading = (starts: RegExp): BlockRule => heading(starts, (markers) => 5 - markers);

/** A single `=` needs a space after it, since `=fixed=` may start a line. */
const creoleHeading = heading(/^ ?(={2,6}(?!=)|=(?= ))/, (markers) => markers, /(?<![~=])=+$/);

const wholeLine = (starts: RegExp, nodes: Node[]): BlockRule => ({
  starts,
  read(lines) {
    lines.take();
    return nodes;
  },
});

export const thematicBreak = wholeLine(/^ ?-{4,}\s*$/, [{ type: 'thematicBreak' }]);
const inclusionLine = wholeLine(new RegExp(String.raw`^${INCLUSION_TAG.source}\s*$`), []);

const mailQuote: BlockRule = {
  starts: /^>/,
  read(lines) {
    const first = lines.lineNumber;
    const inside = lines.takeWhile((line) => line.startsWith('>')).map((line) => line.replace(/^> ?/, ''));
    return { type: 'blockquote', children: readNestedBlocks(lines, inside, first) };
  },
};

/** Builds a rule for a table of consecutive lines that match `starts`. */
export const rowTable = (starts: RegExp, read: (rows: LineCursor) => Node): BlockRule => ({
  starts,
  read(lines) {
    const first = lines.lineNumber;
    return read(
      lines.nested(
        lines.takeWhile((line) => starts.test(line)),
        first,
      ),
    );
  },
});

const bracedTable: BlockRule = {
  starts: /^ ?\{\|/,
  read(lines) {
    const first = lines.lineNumber;
    lines.take();
    let open = 1;
    const inside = lines.takeWhile((line) => {
      open += nestingChange(line);
      return open > 0;
    });
    if (open > 0) lines.state.warn(first, 'A {| table is never closed');
    const after = readInline(lines, lines.take().trim().replace(/^\|\}/, ''), lines.lineNumber - 1);
    return [readMediaWikiTable(lines.nested(inside, first + 1)), ...asParagraph(after, lines.lineNumber - 1)];
  },
};

/** A term ends the paragraph before it, and recognising one needs a lookahead to the next line. */
function takeParagraph(lines: LineCursor): string {
  const { grammar } = stateOf(lines);
  const taken = [
    lines.take(),
    ...lines.takeWhile((next) => continuesParagraph(grammar, next) && !peekTermMarker(lines)),
  ];
  return taken.map((line) => line.trim()).join('\n');
}

export const footnoteDefinition: BlockRule = {
  starts: FOOTNOTE_DEFINITION,
  read(lines, [opening, number = '']) {
    const footnote = lines.depth === 0 ? stateOf(lines).findFootnote(number) : undefined;
    if (!footnote) return undefined;
    const line = lines.lineNumber;
    footnote.blocks.push(...asParagraph(readInline(lines, takeParagraph(lines).slice(opening.length), line), line));
    return [];
  },
};

const paragraph: BlockRule = {
  starts: /^/,
  interrupts: false,
  read(lines) {
    const line = lines.lineNumber;
    return asParagraph(readInline(lines, takeParagraph(lines), line), line);
  },
};

const PREFIXED_BLOCKS = [
  verbatimBlock,
  preBlock,
  pluginBlock,
  inclusionLine,
  bangHeading(/^(!{1,3})/),
  thematicBreak,
  mailQuote,
  footnoteDefinition,
];
const FALLBACK_BLOCKS = [list, definitions, indentedQuote, paragraph];

export const CLASSIC: BlockGrammar = { rules: [...PREFIXED_BLOCKS, ...FALLBACK_BLOCKS], inline: CLASSIC_INLINE.read };

export const CURRENT: BlockGrammar = {
  rules: [
    ...PREFIXED_BLOCKS,
    bracedBlock,
    bracedTable,
    creoleHeading,
    rowTable(/^\s*\|/, readCreoleTable),
    ...FALLBACK_BLOCKS,
  ],
  inline: CURRENT_INLINE.read,
};
