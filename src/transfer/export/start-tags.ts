/**
 * Returns the HTML with `edit` applied to each start tag that has an `href`, `src`, `id` or `name`. The HTML must come
 * from our writer or sanitiser, for which regular expressions suffice: every value is in double quotes, and `<` and `>`
 * occur only as tag delimiters. `edit` sees the values still escaped.
 */
export function editStartTags(html: string, edit: (attributes: Map<string, string>) => void): string {
  return html.replace(
    /<([a-z][a-z\d]*) ([^<>]*\b(?:href|src|id|name)\b[^<>]*)>/g,
    (_tag, name: string, rest: string) => {
      const matches = rest.matchAll(/([\w:-]+)(?:="([^"]*)")?/g);
      const attributes = new Map([...matches].map(([, key = '', value = '']) => [key, value]));
      edit(attributes);
      const pairs = [...attributes].map(([key, value]) => ` ${key}="${value}"`);
      return `<${name}${pairs.join('')}${rest.endsWith('/') ? ' /' : ''}>`;
    },
  );
}
