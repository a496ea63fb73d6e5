/** `[[Name(arguments)]]`. */
import { type Alignment, type Image, type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import type { Scanner } from '../inline.js';
import { callOf } from '../macro-calls.js';
import { attachmentName, unquoted } from './links.js';

interface Arguments {
  plain: string[];
  named: Map<string, string>;
}

const CALL = /^([\w/+-]+)(\?|\((.*)\))?$/s;
/** Macros that come with Trac and have no match here. Without arguments they would pass for links. */
const TRAC_ONLY = new Set(
  'TracGuideToc TracIni TracAdminHelp TicketQuery KnownMimeTypes InterTrac InterWiki RepositoryIndex SubscriberList Workflow'.split(
    ' ',
  ),
);
/** Pictures in these places are outside the wiki, so only the file's own name can find them. */
const OUTSIDE_WIKI = /^(?:(?:htdocs|shared|source|browser|repos|ticket|milestone):|#\d+:)/;

export const alignmentCalled = (name: string | undefined): Alignment | undefined =>
  name === 'left' || name === 'center' || name === 'right' ? name : undefined;

function argumentsFrom(source: string): Arguments {
  const found: Arguments = { plain: [], named: new Map() };
  for (const part of source.split(/(?<!\\),/).map((one) => one.replaceAll('\\,', ','))) {
    const [, key, value = ''] = /^\s*([a-z_][\w-]+)=(.*)$/s.exec(part) ?? [];
    if (key) found.named.set(key, unquoted(value.trim()));
    else found.plain.push(part);
  }
  return found;
}

function image({ plain, named }: Arguments): Node | undefined {
  const [file = '', ...flags] = plain.map((one) => one.trim());
  if (!file) return undefined;
  const local = OUTSIDE_WIKI.test(file) ? (file.split(/[:/]/).at(-1) ?? '') : attachmentName(file);
  const picture: Image = {
    type: 'image',
    url: isExternal(file) ? file : local,
    alt: named.get('alt') ?? '',
    title: named.get('title'),
    width: (named.get('width') ?? flags.find((flag) => /^\d+(px|%)?$/.test(flag)))?.replace(/px$/, ''),
    height: named.get('height')?.replace(/px$/, ''),
    align: [named.get('align'), ...flags].map(alignmentCalled).find(Boolean),
  };
  const link = named.get('link');
  if (!link) return picture;
  return isExternal(link)
    ? { type: 'link', url: link, children: [picture] }
    : { type: 'wikiLink', target: link.replace(/^wiki:/, ''), children: [picture] };
}

function pluginFor(name: string, { plain }: Arguments): Node | undefined {
  const [first = '', second] = plain.map((one) => one.trim());
  const folder = first.endsWith('/') ? first.slice(0, -1) : undefined;
  switch (name) {
    case 'PageOutline':
    case 'TOC':
      return callOf('CreateToc', { headers: /^(?:\d-)?(\d)$/.exec(first)?.[1] });
    case 'TitleIndex':
      if (folder) return callOf('ListSubpages', { basepage: folder });
      return first ? callOf('TitleSearch', { s: first }) : callOf('AllPages');
    case 'RecentChanges':
      return callOf('RecentChanges', { folder, limit: second });
    case 'BackLinks':
      return callOf('BackLinks', { page: first });
    case 'MacroList':
      return callOf('PluginManager');
    case 'Include':
      return /^(wiki:)?[^:]+$/.test(first) ? callOf('IncludePage', { page: first.replace(/^wiki:/, '') }) : undefined;
    default:
      return undefined;
  }
}

/** Gives nothing if what stands in the brackets is a link. A macro that the wiki lacks is shown as code. */
export function readMacro(inside: string, scanner: Scanner): Node | Node[] | undefined {
  const [, name, suffix, source = ''] = CALL.exec(inside) ?? [];
  if (name === undefined) return undefined;
  const asTyped: Node = { type: 'inlineCode', value: `[[${inside}]]` };
  if (suffix === '?') return asTyped;
  if (name.toLowerCase() === 'br') return { type: 'break' };
  const args = argumentsFrom(source);
  if (suffix && name === 'html') return { type: 'html', value: source };
  if (suffix && name === 'comment') return text('');
  if (suffix && name === 'Image') return image(args) ?? asTyped;
  if (suffix && name === 'span') {
    const id = args.named.get('id');
    return [...(id ? [{ type: 'anchor', id } as const] : []), ...scanner.nested(args.plain.join(',').trim())];
  }
  return pluginFor(name, args) ?? (suffix || TRAC_ONLY.has(name) ? asTyped : undefined);
}
