/**
 * Edits the start tags in HTML that our writer or sanitiser made. Patterns are enough for that: it has every value in
 * double quotes, and no `<` or `>` but those of tags. `edit` sees the values as written, still escaped.
 */
export function editStartTags(html: string, edit: (attributes: Map<string, string>) => void): string {
  return html.replace(
    /<([a-z][a-z\d]*) ([^<>]*\b(?:href|src|id|name)\b[^<>]*)>/g,
    (_tag, name: string, rest: string) => {
      const found = rest.matchAll(/([\w:-]+)(?:="([^"]*)")?/g);
      const attributes = new Map([...found].map(([, key = '', value = '']) => [key, value]));
      edit(attributes);
      const written = [...attributes].map(([key, value]) => ` ${key}="${value}"`);
      return `<${name}${written.join('')}${rest.endsWith('/') ? ' /' : ''}>`;
    },
  );
}
