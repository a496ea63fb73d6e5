/** Builds XML as strings. `content` must already be XML; attribute values and `text` are escaped here. */

export type Attributes = Record<string, string | number | undefined>;

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '\r': '&#13;' };

/** Characters that XML cannot hold become the replacement character. */
export const escapeXml = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[&<>"\r]|(?![\t\n\x7f-\x9f])[\p{Cc}\ufffe\uffff]/gu, (character) => ESCAPES[character] ?? '\ufffd');

/** Returns an element, self-closing if it is empty. Attributes that are `undefined` are left out. */
export function tag(name: string, content = '', attributes: Attributes = {}): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeXml(String(value))}"`,
  );
  return content === '' ? `<${name}${pairs.join('')}/>` : `<${name}${pairs.join('')}>${content}</${name}>`;
}

/** Returns an element followed by a newline. */
export const blockTag = (name: string, content = '', attributes: Attributes = {}): string =>
  `${tag(name, content, attributes)}\n`;

/** Returns an element with escaped text, or `''` if the text is empty or `undefined`. */
export const textElement = (name: string, text: string | undefined): string =>
  text ? blockTag(name, escapeXml(text)) : '';
