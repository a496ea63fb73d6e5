/** TracLinks: to pages, to the web, and to tickets and Trac's other resources. */
import { interwikiUrl } from '../../interwiki.js';
import { type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { ParseState } from '../parse-state.js';

export class TracParseState extends ParseState {
  constructor(readonly interwiki: Record<string, string> = {}) {
    super();
  }
}

export const CAMEL_CASE =
  /(?<![\p{L}\p{N}/])\p{Lu}\p{Ll}{1,50}(?:\/?\p{Lu}\p{Ll}{1,50}){1,20}(?![\p{L}\p{N}]|:[\p{L}\p{N}])/u;

const PREFIXED = /^([a-zA-Z][\w+-]*):(.*)$/s;
const RESOURCES = new Set(
  'ticket comment report query changeset log diff milestone source browser repos export search timeline htdocs'.split(
    ' ',
  ),
);
const TRAC_PROJECT = 'https://trac.edgewall.org/intertrac/';

/** Removes the quotes around a name, keeping any `#fragment` after them. */
export const unquote = (value: string): string => value.replace(/^(["'])(.*)\1(#\S*)?$/s, '$2$3');

/** Trac's relative names start from the page itself, and the wiki's from its folder. */
function toPageName(written: string): string {
  if (written.startsWith('./')) return written.slice(1);
  if (written === '..' || written.startsWith('../'))
    return written.startsWith('../../') ? written.slice(3) : written.slice(1);
  return written.replace(/^\//, '');
}

/** The inverse of `toPageName`: returns a page name as a Trac link writes it. */
export function formatTracWikiName(name: string): string {
  if (name.startsWith('../')) return `../${name}`;
  return /^(\/|\.\/|\.$)/.test(name) ? `.${name}` : name;
}

/** Returns a wiki link, dropping any `@version` or query. An empty address links to WikiStart. */
export function pageLink(address: string, label: Node[]): Node {
  const [, path = '', anchor = ''] = /^([^#]*)(.*)$/s.exec(unquote(address)) ?? [];
  const written = path.replace(/@\d+$|\?\w+=.*/s, '');
  const name = written === '.' ? '' : toPageName(written);
  if (name === written) return { type: 'wikiLink', target: name + anchor || 'WikiStart', children: label };
  const children = label.length > 0 ? label : [text(written.replace(/^[./]+(?=[^./])/, ''))];
  return { type: 'wikiLink', target: name + anchor || '#', written, children };
}

/** Converts `file`, `Page:file` or `wiki:Page:file` to the name of an attachment. */
export const toAttachmentName = (address: string): string => address.replace(/^wiki:/, '').replaceAll(':', '/');

/**
 * Parses `prefix:name`, or returns `undefined` if the prefix is unknown. The wiki has no tickets or changesets, so
 * those become links only if the interwiki map has a prefix such as `ticket`.
 */
export function prefixedLink(address: string, label: Node[], state: ParseState): Node | Node[] | undefined {
  const [, prefix = '', rest = ''] = PREFIXED.exec(address) ?? [];
  const name = unquote(rest);
  const children = label.length > 0 ? label : [text(address)];
  if (prefix === 'wiki') return pageLink(rest, label);
  if (prefix === 'attachment' || prefix === 'raw-attachment') {
    const [, file = name, page] = /^([^:]+):wiki:(.+)$/.exec(name) ?? [];
    return {
      type: 'wikiLink',
      target: toAttachmentName(page ? `${page}:${file}` : file),
      written: name,
      children: label,
    };
  }
  if (prefix && isExternal(address)) return { type: 'link', url: address, children };
  const target = `${prefix}:${name}`;
  if (state instanceof TracParseState && interwikiUrl(target, state.interwiki))
    return { type: 'wikiLink', target, children: label };
  if (prefix.toLowerCase() === 'trac') return { type: 'link', url: TRAC_PROJECT + name, children };
  if (!RESOURCES.has(prefix)) return undefined;
  return label.length > 0 ? [...label, text(` (${address})`)] : children;
}
