/** The extension tags, whose content is not ordinary wikitext or is read apart from the text around it. */
import { decodeHTMLStrict } from 'entities';
import type { Node } from '../../tree.js';
import type { Reading } from '../blocks.js';
import { attributesIn } from './html.js';
import { FILE_PREFIX } from './names.js';
import type { Tag } from './pieces.js';
import { EMPTY_SEAL } from './seals.js';

const withoutOuterLineEnds = (content: string): string => content.replace(/^[ \t]*\n|\n$/g, '');

function galleryLine(line: string): string {
  return line.trim() ? `[[File:${line.trim().replace(FILE_PREFIX, '')}|thumb]]` : '';
}

export class TagReader {
  private readonly named = new Map<string, { reference: Node; blocks: Node[] }>();

  constructor(
    private readonly reading: Reading,
    private readonly readWikitext: (source: string, line: number) => Node[],
  ) {}

  read({ name, attributes: written, content, line }: Tag): Node[] {
    const attributes = attributesIn(written);
    const value = withoutOuterLineEnds(content);
    switch (name) {
      case 'ref':
        return [{ ...this.reference(attributes, content, line), line }];
      case 'references':
        // The notes that are defined here are cited elsewhere, and all notes stand at the end of the page.
        this.readWikitext(content, line);
        return [];
      case 'gallery': {
        const pictures = content.split('\n').map(galleryLine).join('\n');
        return this.readWikitext(EMPTY_SEAL + (attributes.get('caption') ?? '') + pictures, line);
      }
      case 'poem':
        return this.readWikitext(content.replace(/(?<=[^\n])\n(?=[^\n])/g, `<br>\n${EMPTY_SEAL}`), line);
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

  /** A named note may be cited before it is defined. Its first definition counts. */
  private reference(attributes: Map<string, string>, content: string, line: number): Node {
    const name = attributes.get('name');
    const key = `${attributes.get('group') ?? ''}|${name}`;
    const blocks: Node[] = [];
    const note = (name && this.named.get(key)) || { reference: this.reading.footnote(blocks), blocks };
    if (name) this.named.set(key, note);
    if (note.blocks.length === 0)
      for (const block of this.readWikitext(EMPTY_SEAL + content, line)) note.blocks.push(block);
    return note.reference;
  }
}
