/** What stands in `[[ ]]` and `{{ }}`. */
import { type Alignment, type Image, type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import type { Reading } from '../blocks.js';
import { isPicture, linkTo } from '../inline-rules.js';
import { callOf } from '../macro-calls.js';
import { fileNameOf, nameOf } from './names.js';

export const EMAIL = /[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}/;
const WHOLE_EMAIL = new RegExp(`^${EMAIL.source}$`);
const INTERWIKI = /^([\w.-]+)>(.*)$/s;
const ANY_URL = /^[a-z][\w+.-]*:\/\//i;
const FILE_EXTENSION = /\.[a-z\d]{1,8}$/i;
const PLAYABLE = /\.(webm|ogv|mp4|ogg|mp3|wav)$/i;
const MEDIA_OPTIONS = /\?((?:(?:\d+(?:x\d+)?|nolink|direct|linkonly|details|nocache|recache|cache|\.\w+)(?:&|$))*)$/i;

function splitAt(source: string, separator: string): [string, string | undefined] {
  const at = source.indexOf(separator);
  return at < 0 ? [source, undefined] : [source.slice(0, at), source.slice(at + 1)];
}

/** DokuWiki writes a heading's blanks as underscores, and the wiki as hyphens. */
const headingPart = (anchor: string | undefined): string => (anchor ? `#${anchor.replaceAll('_', '-')}` : '');

function pageLink(address: string, label: Node[]): Node {
  const [id, anchor] = splitAt(address, '#');
  const written = splitAt(id, '?')[0].trim();
  if (!written) return { type: 'wikiLink', target: headingPart(anchor) || '#', children: label };
  const name = nameOf(written);
  const shown = label.length === 0 && /^[./]/.test(name) ? [text(name.replace(/^[./]+/, ''))] : label;
  return { type: 'wikiLink', target: name + headingPart(anchor), written, children: shown };
}

/** A label is plain text or one picture. */
function labelFrom(source: string): Node[] {
  const picture = /^\{\{([^}]+)\}\}$/.exec(source)?.[1];
  const node = picture === undefined ? undefined : readMedia(picture);
  if (node?.type === 'image') return [node];
  return source ? [text(source)] : [];
}

export function readLink(inside: string): Node | undefined {
  const [left, right = ''] = splitAt(inside, '|');
  const address = left.trim();
  if (!address) return undefined;
  const label = labelFrom(right.trim());
  const shown = label.length > 0 ? label : [text(address)];
  const [, prefix, name = ''] = INTERWIKI.exec(address) ?? [];
  if (prefix === 'user') return { type: 'wikiLink', target: `user/${name}`, written: address, children: label };
  if (prefix === 'this') return { type: 'link', url: `/${name.replace(/^\/+/, '')}`, children: shown };
  if (prefix) return { type: 'wikiLink', target: `${prefix}:${name}`, written: address, children: label };
  if (WHOLE_EMAIL.test(address)) return { type: 'link', url: `mailto:${address}`, children: shown };
  if (address.startsWith('\\\\'))
    return { type: 'link', url: `file:${address.replaceAll('\\', '/')}`, children: shown };
  const isUrl = ANY_URL.test(address) || /^(mailto|tel):/.test(address);
  return isUrl ? { type: 'link', url: address, children: shown } : pageLink(address, label);
}

/** A blank on one side pushes a picture to the other. */
function alignmentOf(padded: string): Alignment | undefined {
  if (padded.startsWith(' ')) return padded.endsWith(' ') ? 'center' : 'right';
  return padded.endsWith(' ') ? 'left' : undefined;
}

function sizeFrom(options: string): Pick<Image, 'width' | 'height'> {
  const [, width, height] = /(?:^|&)(\d+)(?:x(\d+))?/i.exec(options) ?? [];
  return { ...(Number(width) > 0 && { width }), ...(Number(height) > 0 && { height }) };
}

/** Gives nothing for a name that is no file's, since the same braces call a template. */
export function readMedia(inside: string): Node | undefined {
  const [padded, caption = ''] = splitAt(inside, '|');
  const address = padded.trim();
  const [suffix = '', options = ''] = MEDIA_OPTIONS.exec(address) ?? [];
  const isUrl = ANY_URL.test(address) && isExternal(address);
  const id = isUrl ? address.slice(0, address.length - suffix.length) : address.replace(/[?#].*/s, '');
  if (!isUrl && !FILE_EXTENSION.test(id)) return undefined;
  const url = isUrl ? id : fileNameOf(id);
  const alt = caption.trim();
  const isShown = isPicture(id) || PLAYABLE.test(id) || (isUrl && !FILE_EXTENSION.test(id));
  if (isShown && !/linkonly/i.test(options)) {
    const align = alignmentOf(padded);
    return { type: 'image', url, alt, ...sizeFrom(options), ...(align && { align }) };
  }
  const label = [text(alt || url.slice(url.lastIndexOf('/') + 1) || url)];
  return isUrl ? linkTo(url, label) : { type: 'wikiLink', target: url, written: id, children: label };
}

function addTags(list: string, { meta }: Reading): void {
  meta.tags ??= [];
  for (const [, quoted, bare] of list.matchAll(/"([^"]+)"|([^\s",]+)/g)) (meta.tags as unknown[]).push(quoted ?? bare);
}

/** `{{name>value}}`, the syntax of DokuWiki's plugins. Gives nothing for one that the wiki has no match for. */
export function readPluginCall(name: string, value: string, reading: Reading): Node | Node[] | undefined {
  const [id, section] = splitAt(splitAt(value, '&')[0].trim(), '#');
  switch (name) {
    case 'tag':
      addTags(value, reading);
      return [];
    case 'page':
    case 'section':
      return [{ type: 'wikiLink', target: nameOf(id) + headingPart(section), written: id, embed: true, children: [] }];
    case 'namespace':
    case 'indexmenu': {
      const folder = id.split(/[:.]/).filter(Boolean).join('/');
      return folder ? callOf('ListSubpages', { basepage: folder }) : callOf('AllPages');
    }
    case 'topic':
      return callOf('ListPages', { tag: splitAt(id, '?')[1]?.replaceAll(' ', ',') });
    case 'backlinks':
      return callOf('BackLinks', { page: id === '.' ? '' : nameOf(id).replace(/^\.\//, '') });
    case 'changes':
      return callOf('RecentChanges');
    default:
      return undefined;
  }
}
