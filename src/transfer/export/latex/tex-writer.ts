/** One chapter as LaTeX. */
import type { Heading, Image, Link, List, Literal, ParentNode } from '../../../markup/tree.js';
import { percentEncode } from '../../../markup/urls.js';
import {
  ChapterWriter,
  type Container,
  definitionEntriesOf,
  type Handler,
  type Handlers,
  itemsOf,
  listMarkerOf,
  singleLineText,
  titleOfAlert,
} from '../chapter-writer.js';
import type { Note } from '../footnotes.js';
import { expandTabs, withScheme } from '../print-text.js';
import { widthInPoints } from '../printable-pictures.js';
import type { Outline, Section } from '../sections.js';
import { layOutTable, type PlacedCell } from '../tables.js';
import { toSafeFormula } from './formulas.js';
import { escapeTex } from './text.js';

const SECTIONS = ['section', 'subsection', 'subsubsection'];
const ALIGNMENTS = { left: '\\raggedright', center: '\\centering', right: '\\raggedleft' };

interface WriterState {
  /** In a cell or a footnote, where a table cannot break across pages. */
  isBoxed: boolean;
  /** Active strike-through and underline commands. They wrap each word, as a wrapped phrase could not be broken. */
  decorations: string[];
}

const environment = (name: string, content: string): string => `\\begin{${name}}\n${content}\\end{${name}}\n\n`;
const linkTarget = (id: string | undefined): string => `\\phantomsection\\label{${id}}`;

export class TexWriter extends ChapterWriter {
  state: WriterState = { isBoxed: false, decorations: [] };
  private readonly pendingNotes: Note[] = [];

  constructor(
    outline: Outline,
    readonly reportLoss: (message: string) => void,
  ) {
    super(outline);
  }

  escape = (text: string): string => {
    const { decorations } = this.state;
    if (decorations.length === 0) return escapeTex(text);
    const decorate = (word: string): string =>
      decorations.reduce((inner, command) => `\\${command}{${inner}}`, escapeTex(word));
    return (text.match(/\S{1,20}\s*|\s+/gu) ?? []).map(decorate).join('\\allowbreak{}');
  };

  protected handlers(): Handlers<TexWriter> {
    return HANDLERS;
  }

  withState(changes: Partial<WriterState>, write: () => string): string {
    const previous = this.state;
    this.state = { ...previous, ...changes };
    const output = write();
    this.state = previous;
    return output;
  }

  /** TeX drops a footnote inside a box, so each note's text is written after the outermost style around its mark. */
  inlineWithNotes({ children }: Container): string {
    return children.map((child) => this.inline({ children: [child] }) + this.flushNotes()).join('');
  }

  protected footnote(note: Note, isFirst: boolean): string {
    if (isFirst) this.pendingNotes.push(note);
    return `\\footnotemark[${note.number}]`;
  }

  private flushNotes(): string {
    const renderNote = ({ number, content }: Note): string =>
      `\\footnotetext[${number}]{${this.withState({ isBoxed: true }, () => this.blocks(content)).trim()}}`;
    return this.pendingNotes.splice(0).map(renderNote).join('');
  }

  section({ heading, blocks, sections }: Section): string {
    const own = (heading ? this.sectionTitle(heading) : '') + this.blocks({ children: blocks });
    return own + sections.map((inner) => this.section(inner)).join('');
  }

  private sectionTitle(heading: Heading): string {
    const name = SECTIONS[heading.depth - 2];
    if (!name) return this.write(heading);
    const [plain, styled] = [escapeTex(singleLineText(heading)), this.inline(heading)];
    return `\\${name}${plain === styled ? '' : `[{${plain}}]`}{${styled}}\\label{${heading.id}}${this.flushNotes()}\n\n`;
  }
}

function list(node: List, out: TexWriter): string {
  const items = itemsOf(node).map((item, index) => {
    // Otherwise TeX would defer the label to the first paragraph after a table or a list.
    const start = item.children[0]?.type === 'paragraph' ? ' ' : '\\leavevmode\n';
    return `\\item[${escapeTex(listMarkerOf(node, item, index))}]${start}${out.blocks(item).trimEnd()}\n`;
  });
  return items.length > 0 ? environment('items', items.join('')) : '';
}

const boldLine = (content: string): string => `\\leavevmode{\\bfseries ${content}}\\par\\nobreak\n`;
const aside = (content: string): string =>
  environment('aside', content.startsWith('\\starttable') ? `\\leavevmode${content}` : content);

const definitionList = (node: ParentNode, out: TexWriter): string =>
  definitionEntriesOf(node)
    .flatMap(({ terms, descriptions }) => [
      ...terms.map((term) => boldLine(out.inlineWithNotes(term))),
      ...descriptions.map((description) => aside(out.blocks(description))),
    ])
    .join('');

function table(node: ParentNode, out: TexWriter): string {
  const { caption, columnFractions, head, body } = layOutTable(node);
  const renderCell = ({ cell, column, colSpan, isContinued }: PlacedCell): string => {
    const fraction = columnFractions.slice(column, column + colSpan).reduce((sum, part) => sum + part);
    const columnSpec = `${column === 0 ? '|' : ''}P{${fraction.toFixed(4)}}{${ALIGNMENTS[cell.align ?? 'left']}}|`;
    const content = isContinued ? '' : out.withState({ isBoxed: true }, () => out.blocks(cell)).trim();
    return `\\multicolumn{${colSpan}}{${columnSpec}}{${cell.header ? '\\bfseries ' : ''}${content}}`;
  };
  const renderRow = (row: PlacedCell[]): string => {
    const ending = row.filter(({ rowSpan }) => rowSpan === 1);
    const rules = ending.map(({ column, colSpan }) => `\\cline{${column + 1}-${column + colSpan}}`).join('');
    return `${row.map(renderCell).join(' &\n')} \\tabularnewline${ending.length === row.length ? '\\hline' : rules}\n`;
  };
  const title = caption ? `{\\itshape ${out.inlineWithNotes(caption)}}\\par\\nobreak\n` : '';
  const [name, position, endHead] = out.state.isBoxed ? ['tabular', '[t]', ''] : ['longtable', '', '\\endhead\n'];
  const rows = `\\hline\n${head ? renderRow(head) + endHead : ''}${body.map(renderRow).join('')}`;
  const size = columnFractions.length > 7 ? '\\scriptsize' : '\\small';
  const columns = `*{${columnFractions.length}}{l}`;
  return `\\starttable ${title}{${size}\\begin{${name}}${position}{${columns}}\n${rows}\\end{${name}}}\n\n`;
}

function code({ value }: { value: string }): string {
  const lines = expandTabs(value).split('\n');
  return environment(
    'code',
    lines.map((line) => `\\codeline{${escapeTex(line).replace(/^ | (?= )|(?<= ) /g, '\\ ')}}\n`).join(''),
  );
}

const inlineCode: Handler<{ value: string }, TexWriter> = ({ value }, out) => `\\texttt{${out.escape(value)}}`;

function formula(node: Literal<'math' | 'inlineMath'>, out: TexWriter): string {
  const tex = toSafeFormula(node.value);
  // The braces keep an `&` or `\\` from being read by a table around the formula.
  if (tex !== undefined) return node.type === 'math' ? `\\[{${tex}}\\]\n\n` : `\\({${tex}}\\)`;
  out.reportLoss('a formula that is faulty or goes beyond the allowed commands is shown as its source');
  return node.type === 'math' ? code(node) : inlineCode(node, out);
}

function link(node: Link, out: TexWriter): string {
  if (node.url.startsWith('#')) return `\\hyperref[${node.url.slice(1)}]{${out.inline(node)}}`;
  // Encoding has left no backslash, brace or caret.
  const url = percentEncode(withScheme(node.url)).replaceAll('$', '%24').replace(/[%#&]/g, '\\$&');
  return `\\href{${url}}{${out.inline(node)}}`;
}

function image(node: Image): string {
  const points = widthInPoints(node);
  return `\\fitted${points ? `[width=${points}pt]` : ''}{${node.url}}`;
}

const styled =
  (command: string): Handler<ParentNode, TexWriter> =>
  (node, out) =>
    `\\${command}{${out.inline(node)}}`;

const decorated =
  (command: string): Handler<ParentNode, TexWriter> =>
  (node, out) =>
    out.withState({ decorations: [...new Set([...out.state.decorations, command])] }, () => out.inline(node));

const HANDLERS: Handlers<TexWriter> = {
  paragraph: (node, out) => `${out.inlineWithNotes(node)}\n\n`,
  heading: (node, out) => boldLine(linkTarget(node.id) + out.inlineWithNotes(node)),
  thematicBreak: () => '\\leavevmode\\hrulefill\\null\n\n',
  blockquote: (node, out) => aside(out.blocks(node)),
  alert: (node, out) => aside(boldLine(titleOfAlert(node.kind)) + out.blocks(node)),
  math: formula,
  inlineMath: formula,
  emphasis: styled('emph'),
  strong: styled('textbf'),
  superscript: styled('textsuperscript'),
  subscript: styled('textsubscript'),
  delete: decorated('struck'),
  underline: decorated('underline'),
  break: () => '\\leavevmode\\newline\n',
  anchor: ({ id }) => linkTarget(id),
  code,
  inlineCode,
  list,
  definitionList,
  table,
  link,
  image,
};
