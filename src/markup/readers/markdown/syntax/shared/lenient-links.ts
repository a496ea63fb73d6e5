import type { MarkdownIt, StateInline } from 'markdown-it';
import type { Image } from '../../../../tree.js';
import { matchAt } from '../../../calls.js';
import { readInline } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';

const MAX_LABEL_LENGTH = 1000;
const DESTINATION = /\(((?:[^()\n]|\([^()\n]{0,200}\)){1,1000})\)/y;
/** An address, and then a title and a size in either order. */
const PARTS = /^(.*?)(?: "([^"]*)")?(?: =(\d*%?)(?:px)?(?:[x*](\d*%?)(?:px)?)?)?(?: "([^"]*)")?$/is;

type AddressFilter = (written: string) => boolean;

function readDestination(written: string, decode: (text: string) => string): Omit<Image, 'type' | 'alt'> {
  const [, address = '', before, width, height, after] = PARTS.exec(written.trim()) ?? [];
  const title = before ?? after;
  const url = decode(address.trim().replace(/^<(.*)>$/, '$1'));
  return { url, ...(title && { title }), ...(width && { width }), ...(height && { height }) };
}

function readLink(state: StateInline, silent: boolean, accepts: AddressFilter): boolean {
  const { src, pos, posMax, md } = state;
  const isImage = src.startsWith('![', pos);
  // `list[0](a b)` is code that somebody did not mark.
  if (!isImage && (src[pos] !== '[' || /\w/.test(src[pos - 1] ?? ''))) return false;
  // Parsing a label is costly, and CommonMark's rule has just done it once.
  if (!src.slice(pos, pos + MAX_LABEL_LENGTH).includes('](')) return false;
  const labelStart = pos + (isImage ? 2 : 1);
  const labelEnd = md.helpers.parseLinkLabel(state, labelStart - 1, !isImage);
  const match = labelEnd < 0 ? null : matchAt(DESTINATION, src, labelEnd + 1);
  const end = labelEnd + 1 + (match?.[0].length ?? 0);
  if (!match || end > posMax || !accepts(match[1] ?? '')) return false;
  if (!silent) {
    const destination = readDestination(match[1] ?? '', md.utils.unescapeAll);
    if (isImage) {
      const alt = md.utils.unescapeAll(src.slice(labelStart, labelEnd));
      state.push('node', '', 0).meta = { node: { type: 'image', alt, ...destination } };
    } else {
      state.push('link_open', 'a', 1).attrs = Object.entries({ href: destination.url, title: destination.title ?? '' });
      state.linkLevel++;
      readInline(state, labelStart, labelEnd - labelStart);
      state.linkLevel--;
      state.push('link_close', 'a', -1);
    }
  }
  state.pos = end;
  return true;
}

/** Adds a rule for the links and images that CommonMark refuses, if `accepts` holds for what is in their parentheses. */
export function addLenientLinks(parser: MarkdownIt, accepts: AddressFilter = () => true): void {
  parser.inline.ruler.after('image', 'lenient_link', (state, silent) => readLink(state, silent, accepts));
}

/** Spaces in the address of a link or image, and Azure DevOps's sizes: `![](a b.png =50x60)`. */
export const lenientLinks: SyntaxExtension = { addRules: (parser) => addLenientLinks(parser) };
