/** Include directives. The wiki expands them, so Asciidoctor only ever sees a placeholder. */
import { type Include, type Node, text } from '../../tree.js';
import { parseLineRanges } from '../line-numbers.js';
import { type AstDocument, stringOf } from './ast.js';

/** A noncharacter, which the reader removes from the source. */
export const INCLUDE_MARK = '\uFDD0';
/** A block macro ends at its line, so a heading or list right after an include is still recognised. */
const PLACEHOLDER = /image::\uFDD0(\d+)\[\]/;
const NAMED_ATTRIBUTE = /(?:^|,)\s*(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^,]*))/g;
const BEFORE_TITLE = /^(?:$|\/\/|:!?\w[^:]*:|\[.*\]$|(?:include|ifn?def|ifeval|endif)::)/;

/** Returns the number of the header's last line, or 0 if the document has no title. */
function findHeaderEnd(lines: string[]): number {
  let isInComment = false;
  const title = lines.findIndex((line) => {
    if (/^\/{4,}$/.test(line)) isInComment = !isInComment;
    return !isInComment && !BEFORE_TITLE.test(line);
  });
  if (!/^[=#] /.test(lines[title] ?? '')) return 0;
  const blank = lines.indexOf('', title);
  return blank < 0 ? lines.length : blank;
}

function parseSelection(attributeList: string): Pick<Include, 'lines' | 'regions' | 'isOptional'> {
  const named = new Map<string | undefined, string>();
  for (const [, name, ...values] of attributeList.matchAll(NAMED_ATTRIBUTE)) named.set(name, values.join('').trim());
  const lines = parseLineRanges(named.get('lines') ?? '', '..');
  // The tree has no wildcards or exclusions. Without them, more of the file is shown, and never less.
  const tags = (named.get('tag') ?? named.get('tags') ?? '').split(/[;,]/).map((tag) => tag.trim());
  const regions = tags.some((tag) => /^[^!]*\*/.test(tag)) ? [] : tags.filter((tag) => /^[^!]/.test(tag));
  return {
    ...(lines.length > 0 ? { lines } : regions.length > 0 && { regions }),
    ...(/\boptional\b/.test(named.get('opts') ?? named.get('options') ?? '') && { isOptional: true }),
  };
}

/** The include directives of one document. */
export class Includes {
  private readonly nodes: Include[] = [];
  private readonly unplaced = new Set<Include>();
  private readonly lines: string[];
  private readonly headerEnd: number;

  constructor(source: string) {
    this.lines = source.split('\n').map((line) => line.trimEnd());
    this.headerEnd = findHeaderEnd(this.lines);
  }

  /** Records a directive, and returns the line that Asciidoctor is to read in its place. */
  add(target: string, attributeList: string, line: number, document: AstDocument): string {
    // A directive that starts a table cell is preprocessed alone, as line 1.
    const isLocated = this.lines[line - 1]?.includes(`include::${target}[`);
    const node: Include = {
      type: 'include',
      url: stringOf(document.$sub_attributes(target)),
      source: `include::${target}[${attributeList}]`,
      ...parseSelection(stringOf(document.$sub_attributes(attributeList))),
      ...(isLocated && { line }),
    };
    this.unplaced.add(node);
    const number = this.nodes.push(node) - 1;
    // In the header, a placeholder would hide the title or be taken for the author.
    return isLocated && line <= this.headerEnd ? '//' : `image::${INCLUDE_MARK}${number}[]`;
  }

  /** Splits text at its placeholders, into `text` and `include` nodes. */
  split(value: string, line: number | undefined): Node[] {
    return value.split(PLACEHOLDER).flatMap((part, index): Node[] => {
      if (index % 2 === 0) return part ? [text(part)] : [];
      const node = this.nodes[Number(part)];
      if (!node) return [];
      this.unplaced.delete(node);
      return [{ line, ...node }];
    });
  }

  /** Returns the top-level blocks, with the includes that are in none of them, such as the header's, put in by line. */
  insertUnplaced(blocks: Node[]): Node[] {
    const pending = [...this.unplaced].reverse();
    const takeBefore = (line: number): Node[] => {
      const taken: Node[] = [];
      for (let node = pending.at(-1); node && (node.line ?? 0) < line; node = pending.at(-1))
        taken.push({ type: 'paragraph', line: node.line, children: pending.splice(-1) });
      return taken;
    };
    return [...blocks.flatMap((block) => [...takeBefore(block.line ?? 0), block]), ...takeBefore(Infinity)];
  }
}
