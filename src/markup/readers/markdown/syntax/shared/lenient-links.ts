import type { StateInline } from 'markdown-it';
import type { Image } from '../../../../tree.js';
import { matchAt } from '../../../calls.js';
import type { SyntaxExtension } from '../extension.js';

const DESTINATION = /\(((?:[^()\n]|\([^()\n]{0,200}\)){1,1000})\)/y;
/** An address, and then a title and a size in either order. */
const PARTS = /^(.*?)(?: "([^"]*)")?(?: =(\d*%?)(?:px)?(?:[x*](\d*%?)(?:px)?)?)?(?: "([^"]*)")?$/is;

function readDestination(written: string, decode: (text: string) => string): Omit<Image, 'type' | 'alt'> {
  const [, address = '', before, width, height, after] = PARTS.exec(written.trim()) ?? [];
  const title = before ?? after;
  const url = decode(address.trim().replace(/^<(.*)>$/, '$1'));
  return { url, ...(title && { title }), ...(width && { width }), ...(height && { height }) };
}

function lenientLink(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax, md } = state;
  const isImage = src.startsWith('![', pos);
  // `list[0](a b)` is code that somebody did not mark.
  if (!isImage && (src[pos] !== '[' || /\w/.test(src[pos - 1] ?? ''))) return false;
  const labelStart = pos + (isImage ? 2 : 1);
  const labelEnd = md.helpers.parseLinkLabel(state, labelStart - 1, !isImage);
  const match = labelEnd < 0 ? null : matchAt(DESTINATION, src, labelEnd + 1);
  const end = labelEnd + 1 + (match?.[0].length ?? 0);
  if (!match || end > posMax) return false;
  if (!silent) {
    const destination = readDestination(match[1] ?? '', md.utils.unescapeAll);
    if (isImage) {
      const alt = md.utils.unescapeAll(src.slice(labelStart, labelEnd));
      state.push('node', '', 0).meta = { node: { type: 'image', alt, ...destination } };
    } else {
      state.push('link_open', 'a', 1).attrs = Object.entries({ href: destination.url, title: destination.title ?? '' });
      Object.assign(state, { pos: labelStart, posMax: labelEnd, linkLevel: state.linkLevel + 1 });
      md.inline.tokenize(state);
      Object.assign(state, { posMax, linkLevel: state.linkLevel - 1 });
      state.push('link_close', 'a', -1);
    }
  }
  state.pos = end;
  return true;
}

/** Spaces in the address of a link or image, and Azure DevOps's sizes: `![](a b.png =50x60)`. */
export const lenientLinks: SyntaxExtension = {
  addRules: (parser) => parser.inline.ruler.after('image', 'lenient_link', lenientLink),
};
