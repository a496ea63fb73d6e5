import type { Link as OrgLink } from 'uniorg';
import { anchorFor } from '../../headings.js';
import { interwikiUrl } from '../../interwiki.js';
import { type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { isImagePath } from '../inline-rules.js';
import { LINK_TARGET } from './mask.js';
import { type Fragment, lineOf, type OrgState, sourceOf, withoutCookies } from './state.js';

/** Where a link leads, with the text to show if the author gave none. */
type Destination = { fallback: string } & (
  | { kind: 'url'; url: string; usesTitle?: boolean }
  | { kind: 'page'; name: string }
  /** A name to look for in this page. */
  | { kind: 'search'; name: string }
  /** Something that only Emacs can open. */
  | { kind: 'none' }
);

type LinkType = (path: string, written: string, state: OrgState) => Destination;

const BRACKET_TARGET = new RegExp(String.raw`^\[\[(${LINK_TARGET})\]`);

const nowhere = (fallback: string): Destination => ({ kind: 'none', fallback });

/** Splits `name::search` into the name and `#anchor`. A line number or a pattern has no anchor. */
export function splitSearch(path: string): [name: string, hash: string] {
  const at = path.indexOf('::');
  if (at < 0) return [path, ''];
  const search = path.slice(at + 2);
  const anchor = /^(?:\d+|\/.*\/|\(.*\))$/.test(search) ? '' : anchorFor(withoutCookies(search.replace(/^[*#]/, '')));
  return [path.slice(0, at), anchor && `#${anchor}`];
}

function file(path: string): Destination {
  const [name, hash] = splitSearch(path);
  // These are on the author's own machine, or reached from it.
  if (/^(?:~|\/\/|[a-z]:[\\/]|\/\w+:)/i.test(name)) return nowhere(name);
  const fallback = name || path.replace(/^::[*#]?/, '');
  return { kind: 'url', url: name + hash, fallback, usesTitle: /\.org$/i.test(name) };
}

function labelled(path: string): Destination {
  const [id, hash] = splitSearch(path);
  return { kind: 'url', url: `id:${id}${hash}`, fallback: id, usesTitle: true };
}

const citation: LinkType = (keys) => nowhere(keys.replaceAll('&', ''));

const LINK_TYPES = new Map<string, LinkType>([
  ...['file', 'file+sys', 'file+emacs', 'docview', 'pdf'].map((type): [string, LinkType] => [type, file]),
  ...['cite', 'citep', 'citet'].map((type): [string, LinkType] => [type, citation]),
  ['attachment', (path, _written, { section }) => attachment(path, section?.attachmentFolder)],
  ['id', labelled],
  ['denote', labelled],
  ['roam', (name) => ({ kind: 'page', name, fallback: name })],
  ['doi', (path, written) => ({ kind: 'url', url: `https://doi.org/${path}`, fallback: written })],
]);

const attachment = (path: string, folder?: string): Destination => ({
  ...file(folder ? `${folder}/${path}` : path),
  fallback: path,
});

function expandAbbreviation(target: string, { settings }: OrgState): string {
  const [, name = '', tag = ''] = /^([^:]*)(?:::?(.*))?$/s.exec(target) ?? [];
  const template = settings.linkAbbreviations.get(name.toLowerCase());
  // `%(name)` calls a Lisp function.
  if (!template || template.includes('%(')) return target;
  if (template.includes('%s')) return template.replace('%s', () => tag);
  return template.includes('%h') ? template.replace('%h', encodeURIComponent(tag.toWellFormed())) : template + tag;
}

function findDestination(written: string, state: OrgState): Destination {
  const target = expandAbbreviation(written, state);
  if (isExternal(target)) return { kind: 'url', url: target, fallback: target };
  if (/^(?:\.{0,2}|~)\//.test(target)) return file(target);
  if (target.startsWith('#')) return { kind: 'url', url: `#${anchorFor(target.slice(1))}`, fallback: target.slice(1) };
  if (target.startsWith('*')) return { kind: 'search', name: target, fallback: target };
  // A reference to a line of code.
  if (/^\(.*\)$/.test(target)) return nowhere(target.slice(1, -1));
  const [, type = '', path = ''] = /^([\w+-]+):(\S.*)$/.exec(target) ?? [];
  const linkType = LINK_TYPES.get(type.toLowerCase());
  if (linkType) return linkType(path, target, state);
  if (interwikiUrl(target, state.interwiki)) return { kind: 'page', name: target, fallback: target };
  // Emacs wants `./` before a file's name, but GitHub does not.
  return isImagePath(target) && !type ? file(target) : { kind: 'search', name: target, fallback: target };
}

function imageAt(destination: Destination, line: number): Node | undefined {
  if (destination.kind !== 'url' || !isImagePath(destination.url)) return undefined;
  const { url } = destination;
  return {
    type: 'image',
    url,
    alt:
      url
        .replace(/[?#].*/, '')
        .split('/')
        .at(-1) ?? '',
    line,
  };
}

/** Returns a link's own label. A label that is nothing but a picture's address shows the picture. */
function convertLabel(node: OrgLink, line: number, fragment: Fragment): Node[] {
  const written = fragment.source.slice(node.contentsBegin ?? 0, node.contentsEnd ?? 0);
  const isAddress = /^(?:(?:https?|file|attachment):|\.\.?\/)\S+$/.test(written);
  const image = isAddress ? imageAt(findDestination(written, fragment.state), line) : undefined;
  return image ? [image] : fragment.inlines(node.children);
}

function targetOf({ format }: OrgLink, source: string): string {
  if (format === 'plain') return source;
  if (format === 'angle') return source.slice(1, -1).replace(/\n */g, '');
  const target = BRACKET_TARGET.exec(source)?.[1] ?? source.slice(2, source.indexOf(']'));
  return target
    .replace(/\s+/g, ' ')
    .replace(/\\([[\]])/g, '$1')
    .trim();
}

export function convertLink(node: OrgLink, fragment: Fragment): Node[] {
  const { state } = fragment;
  const line = lineOf(node, fragment);
  const destination = findDestination(targetOf(node, sourceOf(node, fragment)), state);
  const label = convertLabel(node, line, fragment);
  const children = label.length > 0 ? label : [text(destination.fallback)];
  if (destination.kind === 'none') return children;
  if (destination.kind === 'page') return [{ type: 'wikiLink', target: destination.name, line, children: label }];
  if (destination.kind === 'search') {
    const link: Node = { type: 'wikiLink', target: destination.name, line, children: label };
    state.searches.add(link);
    return [link];
  }
  const usesTitle = label.length === 0 && destination.usesTitle;
  const image = label.length === 0 ? imageAt(destination, line) : undefined;
  return [image ?? { type: 'link', url: destination.url, line, ...(usesTitle && { usesTitle }), children }];
}
