/** Parses the content of `[[ ]]` and `{{ }}`. */
import { type Alignment, type Image, type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { isImagePath, linkTo } from '../inline-rules.js';
import { macroCall } from '../macro-calls.js';
import type { ParseState } from '../parse-state.js';
import { toFileName, toPageName } from './names.js';

export const EMAIL = /[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}/;
const WHOLE_EMAIL = new RegExp(`^${EMAIL.source}$`);
const INTERWIKI = /^([\w.-]+)>(.*)$/s;
const ANY_URL = /^[a-z][\w+.-]*:\/\//i;
const FILE_EXTENSION = /\.[a-z\d]{1,8}$/i;
const PLAYABLE = /\.(webm|ogv|mp4|ogg|mp3|wav)$/i;
const MEDIA_OPTIONS = /\?((?:(?:\d+(?:x\d+)?|nolink|direct|linkonly|details|nocache|recache|cache|\.\w+)(?:&|$))*)$/i;

function splitOnce(source: string, separator: string): [string, string | undefined] {
  const index = source.indexOf(separator);
  return index < 0 ? [source, undefined] : [source.slice(0, index), source.slice(index + 1)];
}

/** In a heading's anchor, DokuWiki writes spaces as underscores, and Sheaf as hyphens. */
const toFragment = (anchor: string | undefined): string => (anchor ? `#${anchor.replaceAll('_', '-')}` : '');

function pageLink(address: string, label: Node[]): Node {
  const [id, anchor] = splitOnce(address, '#');
  const written = splitOnce(id, '?')[0].trim();
  if (!written) return { type: 'wikiLink', target: toFragment(anchor) || '#', children: label };
  const name = toPageName(written);
  const children = label.length === 0 && /^[./]/.test(name) ? [text(name.replace(/^[./]+/, ''))] : label;
  return { type: 'wikiLink', target: name + toFragment(anchor), written, children };
}

/** A label is plain text or one image. */
function parseLabel(source: string): Node[] {
  const media = /^\{\{([^}]+)\}\}$/.exec(source)?.[1];
  const node = media === undefined ? undefined : readMedia(media);
  if (node?.type === 'image') return [node];
  return source ? [text(source)] : [];
}

/** Parses the content of `[[ ]]`. Returns `undefined` if the target is empty. */
export function readLink(inside: string): Node | undefined {
  const [left, right = ''] = splitOnce(inside, '|');
  const address = left.trim();
  if (!address) return undefined;
  const label = parseLabel(right.trim());
  const children = label.length > 0 ? label : [text(address)];
  const [, prefix, name = ''] = INTERWIKI.exec(address) ?? [];
  if (prefix === 'user') return { type: 'wikiLink', target: `user/${name}`, written: address, children: label };
  if (prefix === 'this') return { type: 'link', url: `/${name.replace(/^\/+/, '')}`, children };
  if (prefix) return { type: 'wikiLink', target: `${prefix}:${name}`, written: address, children: label };
  if (WHOLE_EMAIL.test(address)) return { type: 'link', url: `mailto:${address}`, children };
  if (address.startsWith('\\\\')) return { type: 'link', url: `file:${address.replaceAll('\\', '/')}`, children };
  const isUrl = ANY_URL.test(address) || /^(mailto|tel):/.test(address);
  return isUrl ? { type: 'link', url: address, children } : pageLink(address, label);
}

/** A space on one side aligns an image to the other; on both sides, it centres it. */
function alignmentOf(padded: string): Alignment | undefined {
  if (padded.startsWith(' ')) return padded.endsWith(' ') ? 'center' : 'right';
  return padded.endsWith(' ') ? 'left' : undefined;
}

function parseSize(options: string): Pick<Image, 'width' | 'height'> {
  const [, width, height] = /(?:^|&)(\d+)(?:x(\d+))?/i.exec(options) ?? [];
  return { ...(Number(width) > 0 && { width }), ...(Number(height) > 0 && { height }) };
}

/**
 * Parses the content of `{{ }}` as an image or a link to a file. Returns `undefined` if it is neither a URL nor a file
 * name, since template calls use the same braces.
 */
export function readMedia(inside: string): Node | undefined {
  const [padded, caption = ''] = splitOnce(inside, '|');
  const address = padded.trim();
  const [suffix = '', options = ''] = MEDIA_OPTIONS.exec(address) ?? [];
  const isUrl = ANY_URL.test(address) && isExternal(address);
  const id = isUrl ? address.slice(0, address.length - suffix.length) : address.replace(/[?#].*/s, '');
  if (!isUrl && !FILE_EXTENSION.test(id)) return undefined;
  const url = isUrl ? id : toFileName(id);
  const alt = caption.trim();
  const isEmbeddable = isImagePath(id) || PLAYABLE.test(id) || (isUrl && !FILE_EXTENSION.test(id));
  if (isEmbeddable && !/linkonly/i.test(options)) {
    const align = alignmentOf(padded);
    return { type: 'image', url, alt, ...parseSize(options), ...(align && { align }) };
  }
  const label = [text(alt || url.slice(url.lastIndexOf('/') + 1) || url)];
  return isUrl ? linkTo(url, label) : { type: 'wikiLink', target: url, written: id, children: label };
}

function addTags(list: string, { meta }: ParseState): void {
  meta.tags ??= [];
  for (const [, quoted, bare] of list.matchAll(/"([^"]+)"|([^\s",]+)/g)) (meta.tags as unknown[]).push(quoted ?? bare);
}

/** Converts `{{name>value}}`, the syntax of DokuWiki's plugins. Returns `undefined` for an unsupported plugin. */
export function readPluginCall(name: string, value: string, state: ParseState): Node | Node[] | undefined {
  const [id, section] = splitOnce(splitOnce(value, '&')[0].trim(), '#');
  switch (name) {
    case 'tag':
      addTags(value, state);
      return [];
    case 'page':
    case 'section':
      return [
        { type: 'wikiLink', target: toPageName(id) + toFragment(section), written: id, embed: true, children: [] },
      ];
    case 'namespace':
    case 'indexmenu': {
      const folder = id.split(/[:.]/).filter(Boolean).join('/');
      return folder ? macroCall('ListSubpages', { basepage: folder }) : macroCall('AllPages');
    }
    case 'topic':
      return macroCall('ListPages', { tag: splitOnce(id, '?')[1]?.replaceAll(' ', ',') });
    case 'backlinks':
      return macroCall('BackLinks', { page: id === '.' ? '' : toPageName(id).replace(/^\.\//, '') });
    case 'changes':
      return macroCall('RecentChanges');
    default:
      return undefined;
  }
}
