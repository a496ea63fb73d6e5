/** One chapter as LaTeX. */
import type { Heading, Image, Link, List, Literal, ParentNode } from '../../../markup/tree.js';
import { percentEncode } from '../../../markup/urls.js';
import {
  ChapterWriter,
  entriesOf,
  type Handler,
  type Handlers,
  type Holder,
  itemsOf,
  labelOf,
  plainLine,
  titleOfAlert,
} from '../chapter-writer.js';
import type { Note } from '../footnotes.js';
import { expandTabs, pointsWide, withScheme } from '../printing.js';
import type { Outline, Section } from '../sections.js';
import { layOut, type Place } from '../tables.js';
import { safeFormula } from './formulas.js';
import { escapeTex } from './text.js';

const SECTIONS = ['section', 'subsection', 'subsubsection'];
const ALIGNMENTS = { left: '\\raggedright', center: '\\centering', right: '\\raggedleft' };

interface State {
  /** In a cell or a footnote, where a table cannot break across pages. */
  isBoxed: boolean;
  /** The commands that draw a line through or under each word. Around a whole phrase they would keep it on one line. */
  rules: string[];
}

const environment = (name: string, content: string): string => `\\begin{${name}}\n${content}\\end{${name}}\n\n`;
const target = (id: string | undefined): string => `\\phantomsection\\label{${id}}`;

export class TexWriter extends ChapterWriter {
  state: State = { isBoxed: false, rules: [] };
  private readonly waiting: Note[] = [];

  constructor(
    outline: Outline,
    readonly lose: (what: string) => void,
  ) {
    super(outline);
  }

  escape = (text: string): string => {
    const { rules } = this.state;
    if (rules.length === 0) return escapeTex(text);
    const ruled = (word: string): string => rules.reduce((inner, rule) => `\\${rule}{${inner}}`, escapeTex(word));
    return (text.match(/\S{1,20}\s*|\s+/gu) ?? []).map(ruled).join('\\allowbreak{}');
  };

  protected handlers(): Handlers<TexWriter> {
    return HANDLERS;
  }

  within(changes: Partial<State>, write: () => string): string {
    const before = this.state;
    this.state = { ...before, ...changes };
    const written = write();
    this.state = before;
    return written;
  }

  /** TeX loses a note that is set within a box, so its text follows the outermost style around its mark. */
  line({ children }: Holder): string {
    return children.map((child) => this.inline({ children: [child] }) + this.waitingNotes()).join('');
  }

  protected footnote(note: Note, isFirst: boolean): string {
    if (isFirst) this.waiting.push(note);
    return `\\footnotemark[${note.number}]`;
  }

  private waitingNotes(): string {
    const textOfNote = ({ number, content }: Note): string =>
      `\\footnotetext[${number}]{${this.within({ isBoxed: true }, () => this.blocks(content)).trim()}}`;
    return this.waiting.splice(0).map(textOfNote).join('');
  }

  section({ heading, blocks, sections }: Section): string {
    const own = (heading ? this.sectionTitle(heading) : '') + this.blocks({ children: blocks });
    return own + sections.map((inner) => this.section(inner)).join('');
  }

  private sectionTitle(heading: Heading): string {
    const name = SECTIONS[heading.depth - 2];
    if (!name) return this.write(heading);
    const [plain, styled] = [escapeTex(plainLine(heading)), this.inline(heading)];
    return `\\${name}${plain === styled ? '' : `[{${plain}}]`}{${styled}}\\label{${heading.id}}${this.waitingNotes()}\n\n`;
  }
}

function list(node: List, out: TexWriter): string {
  const items = itemsOf(node).map((item, at) => {
    // Otherwise the label would wait for the first paragraph after a table or a list.
    const start = item.children[0]?.type === 'paragraph' ? ' ' : '\\leavevmode\n';
    return `\\item[${escapeTex(labelOf(node, item, at))}]${start}${out.blocks(item).trimEnd()}\n`;
  });
  return items.length > 0 ? environment('items', items.join('')) : '';
}

const boldLine = (content: string): string => `\\leavevmode{\\bfseries ${content}}\\par\\nobreak\n`;
const aside = (content: string): string =>
  environment('aside', content.startsWith('\\starttable') ? `\\leavevmode${content}` : content);

const definitionList = (node: ParentNode, out: TexWriter): string =>
  entriesOf(node)
    .flatMap(({ terms, descriptions }) => [
      ...terms.map((term) => boldLine(out.line(term))),
      ...descriptions.map((description) => aside(out.blocks(description))),
    ])
    .join('');

function table(node: ParentNode, out: TexWriter): string {
  const { caption, shares, head, body } = layOut(node);
  const cellOf = ({ cell, left, across, isContinued }: Place): string => {
    const share = shares.slice(left, left + across).reduce((sum, one) => sum + one);
    const column = `${left === 0 ? '|' : ''}P{${share.toFixed(4)}}{${ALIGNMENTS[cell.align ?? 'left']}}|`;
    const content = isContinued ? '' : out.within({ isBoxed: true }, () => out.blocks(cell)).trim();
    return `\\multicolumn{${across}}{${column}}{${cell.header ? '\\bfseries ' : ''}${content}}`;
  };
  const rowOf = (row: Place[]): string => {
    const ending = row.filter(({ down }) => down === 1);
    const rules = ending.map(({ left, across }) => `\\cline{${left + 1}-${left + across}}`).join('');
    return `${row.map(cellOf).join(' &\n')} \\tabularnewline${ending.length === row.length ? '\\hline' : rules}\n`;
  };
  const title = caption ? `{\\itshape ${out.line(caption)}}\\par\\nobreak\n` : '';
  const [name, position, endHead] = out.state.isBoxed ? ['tabular', '[t]', ''] : ['longtable', '', '\\endhead\n'];
  const rows = `\\hline\n${head ? rowOf(head) + endHead : ''}${body.map(rowOf).join('')}`;
  const size = shares.length > 7 ? '\\scriptsize' : '\\small';
  return `\\starttable ${title}{${size}\\begin{${name}}${position}{*{${shares.length}}{l}}\n${rows}\\end{${name}}}\n\n`;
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
  const tex = safeFormula(node.value);
  // The braces keep an `&` or `\\` from being read by a table around the formula.
  if (tex !== undefined) return node.type === 'math' ? `\\[{${tex}}\\]\n\n` : `\\({${tex}}\\)`;
  out.lose('a formula that is faulty or goes beyond the allowed commands is shown as its source');
  return node.type === 'math' ? code(node) : inlineCode(node, out);
}

function link(node: Link, out: TexWriter): string {
  if (node.url.startsWith('#')) return `\\hyperref[${node.url.slice(1)}]{${out.inline(node)}}`;
  // Encoding has left no backslash, brace or caret.
  const url = percentEncode(withScheme(node.url)).replaceAll('$', '%24').replace(/[%#&]/g, '\\$&');
  return `\\href{${url}}{${out.inline(node)}}`;
}

function image(node: Image): string {
  const points = pointsWide(node);
  return `\\fitted${points ? `[width=${points}pt]` : ''}{${node.url}}`;
}

const styled =
  (command: string): Handler<ParentNode, TexWriter> =>
  (node, out) =>
    `\\${command}{${out.inline(node)}}`;

const ruled =
  (command: string): Handler<ParentNode, TexWriter> =>
  (node, out) =>
    out.within({ rules: [...new Set([...out.state.rules, command])] }, () => out.inline(node));

const HANDLERS: Handlers<TexWriter> = {
  paragraph: (node, out) => `${out.line(node)}\n\n`,
  heading: (node, out) => boldLine(target(node.id) + out.line(node)),
  thematicBreak: () => '\\leavevmode\\hrulefill\\null\n\n',
  blockquote: (node, out) => aside(out.blocks(node)),
  alert: (node, out) => aside(boldLine(titleOfAlert(node.kind)) + out.blocks(node)),
  math: formula,
  inlineMath: formula,
  emphasis: styled('emph'),
  strong: styled('textbf'),
  superscript: styled('textsuperscript'),
  subscript: styled('textsubscript'),
  delete: ruled('struck'),
  underline: ruled('underline'),
  break: () => '\\leavevmode\\newline\n',
  anchor: ({ id }) => target(id),
  code,
  inlineCode,
  list,
  definitionList,
  table,
  link,
  image,
};
