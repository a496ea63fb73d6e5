/** Trac's macros: `[[Name(arguments)]]`. */
import { type Image, type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { parseAlignment } from '../constructs.js';
import type { Scanner } from '../inline.js';
import { macroCall } from '../macro-calls.js';
import { toAttachmentName, unquote } from './links.js';

interface Arguments {
  positional: string[];
  named: Map<string, string>;
}

const CALL = /^([\w/+-]+)(\?|\((.*)\))?$/s;
/** Built-in Trac macros with no equivalent here. Without arguments they would be mistaken for links. */
const TRAC_ONLY = new Set(
  'TracGuideToc TracIni TracAdminHelp TicketQuery KnownMimeTypes InterTrac InterWiki RepositoryIndex SubscriberList Workflow'.split(
    ' ',
  ),
);
/** Images with these prefixes are outside the wiki, so only their file name is kept. */
const OUTSIDE_WIKI = /^(?:(?:htdocs|shared|source|browser|repos|ticket|milestone):|#\d+:)/;

/** Returns `undefined` unless the name is `left`, `center` or `right`. */
function parseArguments(source: string): Arguments {
  const args: Arguments = { positional: [], named: new Map() };
  for (const part of source.split(/(?<!\\),/).map((raw) => raw.replaceAll('\\,', ','))) {
    const [, key, value = ''] = /^\s*([a-z_][\w-]+)=(.*)$/s.exec(part) ?? [];
    if (key) args.named.set(key, unquote(value.trim()));
    else args.positional.push(part);
  }
  return args;
}

function readImageMacro({ positional, named }: Arguments): Node | undefined {
  const [file = '', ...flags] = positional.map((argument) => argument.trim());
  if (!file) return undefined;
  const local = OUTSIDE_WIKI.test(file) ? (file.split(/[:/]/).at(-1) ?? '') : toAttachmentName(file);
  const image: Image = {
    type: 'image',
    url: isExternal(file) ? file : local,
    alt: named.get('alt') ?? '',
    title: named.get('title'),
    width: (named.get('width') ?? flags.find((flag) => /^\d+(px|%)?$/.test(flag)))?.replace(/px$/, ''),
    height: named.get('height')?.replace(/px$/, ''),
    align: [named.get('align'), ...flags].map(parseAlignment).find(Boolean),
  };
  const link = named.get('link');
  if (!link) return image;
  return isExternal(link)
    ? { type: 'link', url: link, children: [image] }
    : { type: 'wikiLink', target: link.replace(/^wiki:/, ''), children: [image] };
}

function toPluginCall(name: string, { positional }: Arguments): Node | undefined {
  const [first = '', second] = positional.map((argument) => argument.trim());
  const folder = first.endsWith('/') ? first.slice(0, -1) : undefined;
  switch (name) {
    case 'PageOutline':
    case 'TOC':
      return macroCall('CreateToc', { headers: /^(?:\d-)?(\d)$/.exec(first)?.[1] });
    case 'TitleIndex':
      if (folder) return macroCall('ListSubpages', { basepage: folder });
      return first ? macroCall('TitleSearch', { s: first }) : macroCall('AllPages');
    case 'RecentChanges':
      return macroCall('RecentChanges', { folder, limit: second });
    case 'BackLinks':
      return macroCall('BackLinks', { page: first });
    case 'MacroList':
      return macroCall('PluginManager');
    case 'Include':
      return /^(wiki:)?[^:]+$/.test(first)
        ? macroCall('IncludePage', { page: first.replace(/^wiki:/, '') })
        : undefined;
    default:
      return undefined;
  }
}

/** Parses the content of `[[ ]]`. Returns `undefined` if it is a link. An unsupported macro is displayed as code. */
export function readMacro(inside: string, scanner: Scanner): Node | Node[] | undefined {
  const [, name, suffix, source = ''] = CALL.exec(inside) ?? [];
  if (name === undefined) return undefined;
  const asCode: Node = { type: 'inlineCode', value: `[[${inside}]]` };
  if (suffix === '?') return asCode;
  if (name.toLowerCase() === 'br') return { type: 'break' };
  const args = parseArguments(source);
  if (suffix && name === 'html') return { type: 'html', value: source };
  if (suffix && name === 'comment') return text('');
  if (suffix && name === 'Image') return readImageMacro(args) ?? asCode;
  if (suffix && name === 'span') {
    const id = args.named.get('id');
    return [...(id ? [{ type: 'anchor', id } as const] : []), ...scanner.readNested(args.positional.join(',').trim())];
  }
  return toPluginCall(name, args) ?? (suffix || TRAC_ONLY.has(name) ? asCode : undefined);
}
