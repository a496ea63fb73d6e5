/** The extension tags, whose content is not ordinary wikitext or is parsed separately from the text around it. */
import { decodeHTMLStrict } from 'entities';
import type { Node } from '../../tree.js';
import type { ParseState } from '../parse-state.js';
import { parseAttributes } from './html.js';
import { FILE_PREFIX } from './names.js';
import { EMPTY_PLACEHOLDER } from './placeholders.js';
import type { Tag } from './tokenizer.js';

const trimOuterNewlines = (content: string): string => content.replace(/^[ \t]*\n|\n$/g, '');

function toGalleryLink(line: string): string {
  return line.trim() ? `[[File:${line.trim().replace(FILE_PREFIX, '')}|thumb]]` : '';
}

export class TagReader {
  private readonly namedFootnotes = new Map<string, { reference: Node; blocks: Node[] }>();

  constructor(
    private readonly state: ParseState,
    private readonly readWikitext: (source: string, line: number) => Node[],
  ) {}

  read({ name, attributes: rawAttributes, content, line }: Tag): Node[] {
    const attributes = parseAttributes(rawAttributes);
    const value = trimOuterNewlines(content);
    switch (name) {
      case 'ref':
        return [{ ...this.readReference(attributes, content, line), line }];
      case 'references':
        // Footnotes defined here are cited elsewhere, and all footnotes go at the end of the page.
        this.readWikitext(content, line);
        return [];
      case 'gallery': {
        const images = content.split('\n').map(toGalleryLink).join('\n');
        return this.readWikitext(EMPTY_PLACEHOLDER + (attributes.get('caption') ?? '') + images, line);
      }
      case 'poem':
        return this.readWikitext(content.replace(/(?<=[^\n])\n(?=[^\n])/g, `<br>\n${EMPTY_PLACEHOLDER}`), line);
      case 'math':
      case 'chem':
        return [{ type: attributes.get('display') === 'block' ? 'math' : 'inlineMath', value: content.trim(), line }];
      case 'pre':
        return [{ type: 'code', value: decodeHTMLStrict(value.replace(/<\/?nowiki>/g, '')), line }];
      default:
        if (attributes.has('inline')) return [{ type: 'inlineCode', value, line }];
        return [{ type: 'code', value, lang: attributes.get('lang') || undefined, line }];
    }
  }

  /** A named footnote may be cited before it is defined. Its first definition is used. */
  private readReference(attributes: Map<string, string>, content: string, line: number): Node {
    const name = attributes.get('name');
    const key = `${attributes.get('group') ?? ''}|${name}`;
    const blocks: Node[] = [];
    const footnote = (name && this.namedFootnotes.get(key)) || { reference: this.state.addFootnote(blocks), blocks };
    if (name) this.namedFootnotes.set(key, footnote);
    if (footnote.blocks.length === 0)
      for (const block of this.readWikitext(EMPTY_PLACEHOLDER + content, line)) footnote.blocks.push(block);
    return footnote.reference;
  }
}
