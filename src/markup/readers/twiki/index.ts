/** The markup of TWiki and Foswiki. */
import type { Reader } from '../../format.js';
import type { Node } from '../../tree.js';
import { delimitedBlockRule, lineRule, listRule } from '../block-rules.js';
import { type BlockGrammar, type BlockRule, continuesParagraph, readPage } from '../blocks.js';
import { asParagraph } from '../lists.js';
import { liftBlocks, parsePreContent } from '../mixed-html.js';
import { INLINE } from './inline.js';
import { applyMetadata } from './macros.js';
import { TwikiParseState } from './names.js';
import { table } from './tables.js';

const INDENT = /^(?: {3}|\t)/;
const DEFINITION = /^(?: {3}|\t){1,30}\$ (.{1,500}?):(?: |$)/;
const MACRO_END = /\}%\s*$/;
/** Classes that set a listing's appearance and do not name its language. */
const PLAIN_CLASSES = /^(tml|text|plain|foswiki\w*|twiki\w*)$/;

const metadata: BlockRule = {
  starts: /^%META:(\w+)\{(.*)\}%\s*$/,
  read(lines, [, kind = '', parameters = '']) {
    lines.take();
    applyMetadata(kind, parameters, lines.state);
    return [];
  },
};

const heading = lineRule(/^-{3,}([+#]{1,6})(?:!!)?/, INLINE.read, ([, markers = ''], children) =>
  children.length > 0 ? { type: 'heading', depth: markers.length, children } : [],
);

const thematicBreak = lineRule(/^-{3,}\s*$/, INLINE.read, () => ({ type: 'thematicBreak' }));

const indented = lineRule(/^(?: {3}|\t){1,30}: /, INLINE.read, (_match, content) => ({
  type: 'blockquote',
  children: asParagraph(content),
}));

const delimitedBlock = delimitedBlockRule(
  {
    opening: /<(verbatim|pre)(\s[^<>]{0,200})?>|<!--/i,
    closing: ([, tag]) => new RegExp(tag ? `</${tag}>` : '-->', 'i'),
    read({ lines }, [, tag, attributes = '']) {
      if (!tag) return [];
      const value = lines.join('\n');
      if (tag.toLowerCase() === 'pre') return [parsePreContent(value.replaceAll('<nop>', ''))];
      const lang = /class=["']([\w+#-]+)/.exec(attributes)?.[1];
      return [{ type: 'code', value, ...(lang && !PLAIN_CLASSES.test(lang) && { lang }) }];
    },
  },
  () => BLOCKS,
);

const list = listRule(
  {
    item: /^((?: {3}|\t){1,100})(\*|\d{1,9}\.?|[AaIi]\.)(?: +|$)/,
    describe: ([, indent = '', marker]) => ({ depth: indent.replaceAll('\t', '   ').length, ordered: marker !== '*' }),
    indent: INDENT,
    delimitedBlock,
  },
  () => BLOCKS,
);

const definitions: BlockRule = {
  starts: DEFINITION,
  read(lines) {
    const first = lines.lineNumber;
    const entries: { term: string; line: number; description: string[] }[] = [];
    const belongs = (line: string): boolean =>
      DEFINITION.test(line) || (INDENT.test(line) && continuesParagraph(BLOCKS, line));
    for (const [index, source] of lines.takeWhile(belongs).entries()) {
      const [marker = '', term] = DEFINITION.exec(source) ?? [];
      if (term) entries.push({ term, line: first + index, description: [] });
      entries.at(-1)?.description.push(source.slice(marker.length).trim());
    }
    const children = entries.flatMap(({ term, line, description }): Node[] => [
      { type: 'definitionTerm', children: INLINE.read(term, line, lines.state) },
      {
        type: 'definitionDescription',
        children: asParagraph(INLINE.read(description.join('\n'), line, lines.state)),
      },
    ]);
    return { type: 'definitionList', children };
  },
};

/** Keeps the lines of a macro's parameters together, even those that look like other blocks. */
const multilineMacro: BlockRule = {
  starts: /^\s*%[A-Z]\w*\{(?!.*\}%)/,
  read(lines) {
    const line = lines.lineNumber;
    const distance = lines.distanceTo(MACRO_END);
    if (distance < 0) return undefined;
    const source = Array.from({ length: distance + 1 }, () => lines.take().trim()).join('\n');
    return asParagraph(INLINE.read(source, line, lines.state));
  },
};

const BLOCKS: BlockGrammar = {
  rules: [metadata, heading, thematicBreak, list, definitions, indented, table, delimitedBlock, multilineMacro],
  inline: INLINE.read,
};

export const readTwiki: Reader = (source) =>
  liftBlocks(readPage(source, BLOCKS, new TwikiParseState(/^%META:TOPICINFO\{/m.test(source))));
