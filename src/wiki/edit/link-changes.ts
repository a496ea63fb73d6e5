/** Works out what a link has to say after files have moved. */

import type { Origin, WikiFile } from '../../indexes/index.js';
import { percentDecode } from '../../markup/urls.js';
import { foldName, joinRelative, lastSegment, parentOf, relativePath } from '../../pages/names.js';
import { extensionOf, formatOf, withoutExtension } from '../../pages/paths.js';
import type { Reference } from '../../pages/references.js';
import { isLabelReference, splitAnchor } from '../../pages/references.js';
import type { LinkChange } from '../../pages/relink.js';
import type { View } from '../read/view.js';
import { type Moved, rewriteInSameForm } from './link-forms.js';
import { hasImports } from './module-imports.js';

/** Each file that moves, with its new name and path. */
export type Moves = Map<WikiFile, Origin>;

/** Percent-encodes the characters that would end or split the address of a Markdown link. */
export const encodeLinkAddress = (path: string): string =>
  path.replace(/[ %#?()<>"'&]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);

/** Like `encodeLinkAddress`, but keeps the percent signs of a tool that spells its file names with them. */
export const encodeSiteAddress = ({ sites }: View, address: string): string =>
  sites.flavour?.encodeSegment ? address.replace(/[ ()]/g, encodeLinkAddress) : encodeLinkAddress(address);

interface MovedLink {
  written: string;
  file: WikiFile;
  /** The linked file after the move. */
  movedFile: Origin;
  page: WikiFile;
  /** The linking page after the move. */
  movedPage: Origin;
}

/** Returns the address in its form on the wiki's site, or `undefined` if it has none there. */
function rewriteSiteAddress(view: View, link: MovedLink, reference: Reference): string | undefined {
  const { include, isSourcePath } = reference;
  const { written, file, movedFile, page, movedPage } = link;
  const site = view.sites.siteOf(page.path);
  const [, address = '', query = ''] = /^(.*?)(\?\w+=.*)?$/s.exec(written) ?? [];
  // Azure DevOps's file names hold percent signs, which its links do not encode again.
  const isLiteral = address.includes('%') && file.path.includes('%');
  const decoded = isLiteral ? address : percentDecode(address);
  const files: Moved = [file, { ...file, ...movedFile }];
  const rewritten = site && rewriteInSameForm(site, decoded, files, [page, { ...page, ...movedPage }], reference);
  if (rewritten === undefined || rewritten === decoded) return rewritten && written;
  const isImport = hasImports(view, page) && address.startsWith('.') && (include !== undefined || file.kind !== 'page');
  const start = isImport && !/^[./]/.test(rewritten) ? './' : '';
  const takesEscapes = include === undefined && !isSourcePath && ['markdown', 'mdx'].includes(page.format);
  const encoded = encodeSiteAddress(view, rewritten);
  return start + (takesEscapes || decoded !== address ? encoded : rewritten) + query;
}

function rewriteAddress({ written, file, movedFile, page, movedPage }: MovedLink): string {
  const decoded = percentDecode(written);
  if (decoded.startsWith('/wiki/')) return `/wiki/${encodeLinkAddress(movedFile.name.replaceAll(' ', '_'))}`;
  if (decoded === `/${file.path}`) return `/${encodeLinkAddress(movedFile.path)}`;
  const isPath = joinRelative(parentOf(page.path), decoded) === file.path;
  const isWholeName =
    foldName(formatOf(decoded) ? withoutExtension(decoded) : decoded).replace(/^\//, '') === foldName(file.name);
  if (isWholeName && !isPath && file.kind === 'page') {
    return movedFile.name === file.name
      ? written
      : encodeLinkAddress(formatOf(decoded) ? `${movedFile.name}.${extensionOf(decoded)}` : movedFile.name);
  }
  const path = relativePath(parentOf(movedPage.path), movedFile.path);
  return isPath && path === joinRelative('', decoded) ? written : encodeLinkAddress(path);
}

function rewriteName(
  view: View,
  { written, file, movedFile, page, movedPage }: MovedLink,
  kind: Reference['kind'],
): string {
  const isAlias = file.meta.aliases?.some((alias) => foldName(alias) === foldName(written));
  const staysBelow =
    file.name.startsWith(`${page.name}/`) && movedFile.name === movedPage.name + file.name.slice(page.name.length);
  const isWhole = foldName(written) === foldName(file.name);
  if (isAlias || (staysBelow && !isWhole && written.replace(/^\//, '') === file.name.slice(page.name.length + 1)))
    return written;
  if (movedFile.name === file.name && (isWhole || parentOf(movedPage.name) === parentOf(page.name))) {
    const isOwn = !isWhole && file.name.startsWith(`${page.name}/`) && movedPage.name !== page.name;
    return isOwn ? movedFile.name : written;
  }
  if (kind === 'template' && !isWhole) return movedFile.name.replace(/^Template[:/]/, '');
  // A vault links by file name alone, and should go on doing so.
  const isShort =
    !isWhole &&
    foldName(written) === foldName(lastSegment(file.name)) &&
    parentOf(movedFile.name) === parentOf(file.name);
  const short = lastSegment(movedFile.name);
  const isNear =
    view.wiki.settings.layout === 'plain' ||
    file.kind !== 'page' ||
    parentOf(movedPage.name) === parentOf(movedFile.name);
  return isShort && isNear && !view.wiki.fullIndex.catalog.hasPage(short) ? short : movedFile.name;
}

/** Returns how a page's link has to change to keep its target through the moves, or `undefined` if it need not. */
export function linkChangeFor(view: View, moves: Moves, page: WikiFile, reference: Reference): LinkChange | undefined {
  const { file, anchor, swapped } = view.resolver.resolve(reference, page);
  // A label stays with its page.
  if (!file || (!moves.has(file) && !moves.has(page)) || isLabelReference(reference)) return undefined;
  const side = swapped ? 'alternative' : 'target';
  const whole = reference[side] ?? '';
  const written = anchor === undefined ? whole : splitAnchor(whole)[0];
  const link = { written, file, movedFile: moves.get(file) ?? file, page, movedPage: moves.get(page) ?? page };
  const to =
    reference.kind === 'url'
      ? (rewriteSiteAddress(view, link, reference) ?? rewriteAddress(link))
      : rewriteName(view, link, reference.kind);
  return to === written ? undefined : { side, from: written, to };
}
