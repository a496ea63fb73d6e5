/** Writing XML as strings. Whatever is passed as content has been made by these functions, so it is escaped once. */

export type Attributes = Record<string, string | number | undefined>;

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '\r': '&#13;' };

/** Characters that XML cannot hold become the replacement character. */
export const escapeXml = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[&<>"\r]|(?![\t\n\x7f-\x9f])[\p{Cc}\ufffe\uffff]/gu, (character) => ESCAPES[character] ?? '\ufffd');

export function tag(name: string, content = '', attributes: Attributes = {}): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeXml(String(value))}"`,
  );
  return content === '' ? `<${name}${written.join('')}/>` : `<${name}${written.join('')}>${content}</${name}>`;
}

/** An element on lines of its own. */
export const block = (name: string, content = '', attributes: Attributes = {}): string =>
  `${tag(name, content, attributes)}\n`;

/** An element of text, or nothing if there is no text. */
export const optional = (name: string, text: string | undefined): string => (text ? block(name, escapeXml(text)) : '');
