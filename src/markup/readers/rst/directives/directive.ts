import type { Node } from '../../../tree.js';
import { LineCursor } from '../../line-cursor.js';
import { asParagraph } from '../../lists.js';
import { FIELD_MARKER, takeFields } from '../fields.js';
import { dedent, joinLines } from '../lines.js';
import { type RstState, readBody, readInline, stateOf } from '../state.js';

export type DirectiveHandler = (directive: Directive) => Node | Node[];
/** Handlers by the names of their directives, separated by whitespace. */
export type DirectiveTable = Record<string, DirectiveHandler>;

/**
 * A directive's parts. The text before its options or first blank line is its argument, or else the start of its
 * content: only the handler knows which. Parsing has side effects, so a handler parses each part at most once.
 */
export class Directive {
  /** In lower case. */
  readonly name: string;
  readonly line: number;
  readonly state: RstState;
  readonly options = new Map<string, string>();
  readonly argumentLines: string[];
  readonly argument: string;
  /** The lines after the argument and the options. */
  readonly content: LineCursor;

  /** `block` starts just after the `::`. */
  constructor(
    name: string,
    private readonly block: LineCursor,
  ) {
    this.name = name.toLowerCase();
    this.line = block.firstLine;
    this.state = stateOf(block);
    // Options that come right after the first line may be indented further than the content.
    const startsOptions = (line: string): boolean => FIELD_MARKER.test(block.index === 1 ? line.trimStart() : line);
    const first = startsOptions(block.peek() ?? '') ? [] : [block.take()];
    this.argumentLines = [...first, ...block.takeWhile((line) => line !== '' && !startsOptions(line))];
    this.argument = this.argumentLines
      .map((line) => line.trim())
      .join('\n')
      .trim();
    const optionStart = block.index;
    const options = block.nested(dedent(block.takeWhile(Boolean)), block.firstLine + optionStart);
    // A field such as `:param x:` is content that lacks the blank line before it.
    const fields = /^:[^: ]+ /.test(options.peek() ?? '') ? [] : takeFields(options);
    for (const field of fields) this.options.set(field.name.toLowerCase(), joinLines(field.body.lines));
    block.index = optionStart + options.index;
    this.content = this.cursorOver(dedent(block.lines.slice(block.index)), block.lineNumber);
  }

  /** The argument and the content together, for a directive that takes no argument. */
  get body(): LineCursor {
    if (!this.argument) return this.content;
    const { argumentLines, block } = this;
    const optionLines = new Array<string>(block.index - argumentLines.length).fill('');
    return this.cursorOver([...argumentLines, ...optionLines, ...block.lines.slice(block.index)], this.line);
  }

  /** The content of a directive whose argument is one line, even if the blank line between them is missing. */
  get afterFirstLine(): LineCursor {
    return this.argument ? this.cursorOver(dedent(this.body.lines.slice(1)), this.line + 1) : this.content;
  }

  /** The directive without its options and content. */
  get source(): string {
    return `.. ${this.name}:: ${this.argument}`;
  }

  readContent(): Node[] {
    return readBody(this.content);
  }

  /** Parses the argument, or other text of the directive, as inline markup. */
  readInline(source = this.argument): Node[] {
    return readInline(source, this.line, this.block);
  }

  /** Returns a title as a bold paragraph, or `[]` if it is empty. */
  readTitle(source = this.argument): Node[] {
    return source ? asParagraph([{ type: 'strong', children: this.readInline(source) }], this.line) : [];
  }

  readCaption(): Node[] {
    return this.readTitle(this.options.get('caption') ?? '');
  }

  /** Wraps an inline node that stands for the whole directive in a paragraph. */
  asParagraph(node: Node): Node[] {
    return asParagraph([{ line: this.line, ...node }], this.line);
  }

  asUnknown(children: Node[]): Node {
    return { type: 'unknown', name: `.. ${this.name}::`, block: true, line: this.line, children };
  }

  private cursorOver(lines: string[], firstLine: number): LineCursor {
    return new LineCursor(lines, this.state, firstLine, this.block.depth);
  }
}
