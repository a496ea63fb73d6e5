import { attribute, descendants, isElement, parseHtml } from './dom.js';

/** The standard asks for the declaration within 1,024 bytes, but real pages put long comments before it. */
const HEAD_BYTES = 8192;
const CHARSET = /charset\s*=\s*["']?([\w.:-]+)/i;

function encodingForLabel(label: string): string | undefined {
  try {
    const { encoding } = new TextDecoder(label);
    // If the declaration was readable as ASCII, the page is not in UTF-16, whatever it declares.
    return encoding.startsWith('utf-16') ? 'utf-8' : encoding;
  } catch {
    return undefined;
  }
}

/**
 * Returns the standard name of the encoding that a page's `<meta>` declares, or `undefined` if none is declared or it
 * is not supported.
 */
export function declaredEncoding(bytes: Uint8Array): string | undefined {
  for (const node of descendants(parseHtml(String.fromCharCode(...bytes.subarray(0, HEAD_BYTES))))) {
    if (!isElement(node) || node.tagName !== 'meta') continue;
    const contentType = attribute(node, 'http-equiv')?.toLowerCase() === 'content-type' && attribute(node, 'content');
    const label = attribute(node, 'charset') ?? CHARSET.exec(contentType || '')?.[1];
    const encoding = label && encodingForLabel(label);
    if (encoding) return encoding;
  }
  return undefined;
}
