/** Turns the links that authors wrote into addresses. */

import { lookup } from 'mime-types';
import { type Origin, type Target, titleOf, type WikiFile } from '../indexes/index.js';
import { anchorFor } from '../markup/headings.js';
import { buildPluginCall } from '../markup/readers/calls.js';
import { type Alignment, element, type Image, type Link, type Node, text, type WikiLink } from '../markup/tree.js';
import { isExternal } from '../markup/urls.js';
import { textOf } from '../markup/walk.js';
import { lastSegment } from '../pages/names.js';
import { type Reference, referenceKey, referenceOf } from '../pages/references.js';
import { refersTo } from '../wiki/edit/uploads/pending.js';
import { mayNeedThumbnail, THUMBNAIL_WIDTHS } from '../wiki/read/pictures/thumbnails.js';
import type { Dependencies } from './dependencies.js';
import { styled } from './nodes.js';
import type { RenderContext, UnsavedFile } from './render-context.js';

/** Returns a file's top-level MIME type, such as `image` or `audio`, or `''` if its extension is unknown. */
export const mediaKindOf = (path: string): string => (lookup(path) || '').split('/')[0] ?? '';

/** Parses an image's label, in Obsidian's form (`300x200`) or Gollum's (`alt=Eye|width=100px|align=right`). */
function parseImageOptions(label: string): Partial<Image> {
  const options: Partial<Image> = {};
  for (const part of label.split(/\||, *(?=\w+=)/).map((option) => option.trim())) {
    const size = /^(?:width=)?(\d+%?)(?:px)?(?:x(\d+))?$/.exec(part);
    const height = /^height=(\d+)/.exec(part)?.[1];
    const align = /^(?:align=)?(left|right|center)$/.exec(part)?.[1];
    if (size) Object.assign(options, { width: size[1] }, size[2] && { height: size[2] });
    else if (height) options.height = height;
    else if (align) options.align = align as Alignment;
    else if (part === 'float') options.align ??= 'left';
    else if (part && part !== 'frame') options.alt = part.replace(/^alt=/, '');
  }
  return options;
}

function addressOf({ urls, view }: RenderContext, { name, file, anchor, url, folder, isOutside }: Target): string {
  if (isOutside && !url) return '';
  if (url)
    return url.startsWith('/') && !url.startsWith('//') && !url.startsWith(`${urls.prefix}/`) ? urls.prefix + url : url;
  if (file && file.kind !== 'page') return urls.file(file.path) + (anchor ? `#${anchor}` : '');
  if (!file && !folder && !view.builtInPage(name)) return urls.page(name, { action: 'edit' });
  return urls.page(name) + (anchor ? `#${anchorFor(anchor)}` : '');
}

/** Resolves the links of one page, and tracks their targets as dependencies of the render. */
export class Linker {
  constructor(
    private readonly context: RenderContext,
    private readonly dependencies: Dependencies,
    readonly origin: Origin,
  ) {}

  resolve(reference: Reference): Target & { address: string; missing: boolean } {
    const { origin } = this;
    const unsaved = this.context.unsavedFiles?.find(({ spellings }) => refersTo(reference, spellings));
    if (unsaved) return { name: unsaved.name, file: toWikiFile(unsaved), address: unsaved.address, missing: false };
    const target = this.context.view.resolver.resolve(reference, origin);
    const address = this.dependencies.track(
      `link ${origin.path} ${referenceKey(reference)}`,
      this.context,
      addressProbe(reference, origin),
      addressOf(this.context, target),
    );
    return { ...target, address, missing: this.context.view.isMissing(target) };
  }

  /** Resolves a URL from an attribute in raw HTML. Returns it unchanged unless it refers to a target that exists. */
  readonly mapUrl = (url: string): string => {
    const reference = referenceOf({ type: 'link', url, children: [] });
    const target = reference && this.resolve(reference);
    return target && !target.missing ? target.address : url;
  };

  /** Sets a Markdown link's `url` to its resolved address, and marks the link if its target is missing. */
  resolveLink(node: Link): void {
    const reference = referenceOf(node);
    if (!reference) return;
    const { address, missing, isOutside, url } = this.resolve(reference);
    const { context, origin } = this;
    const title =
      node.usesTitle &&
      this.dependencies.track(`title ${origin.path} ${node.url}`, context, titleProbe(reference, origin));
    if (title) node.children = [text(title)];
    node.url = address;
    if (missing) Object.assign(node, this.missingLinkFields());
    if (isOutside && !url) {
      const attributes = {
        class: 'outside',
        title: context.locale.t('This leads outside the wiki: {address}', { address: reference.target }),
      };
      Object.assign(node, element('span', attributes, node.children));
    }
  }

  /** Returns the node that replaces an image: embedded media, a link to the file, or a label if it is missing. */
  resolveImage(node: Image): Node {
    const reference = referenceOf(node);
    if (!reference) return node;
    const { file, url, address } = this.resolve(reference);
    if (file) return this.embedMedia(file, { ...node, url: address });
    return url ? { ...node, url: address } : styled('span', 'missing', node.alt || lastSegment(node.url));
  }

  /** Returns the node that replaces a wiki link. An embedded page or a table of contents becomes a plugin call. */
  resolveWikiLink(node: WikiLink): Node {
    const { target, embed } = node;
    if (target === '_TOC_') return buildPluginCall('CreateToc', {});
    const children = node.children.length > 0 ? node.children : [text(target.replace(/(?<=.)#\^[\w-]+$|^#\^?/, ''))];
    const reference = referenceOf(node);
    if (!reference)
      return { type: 'link', url: isExternal(target) ? target : `#${anchorFor(target.slice(1))}`, children };

    const { file, anchor, address, missing, swapped } = this.resolve(reference);
    if (swapped) return { type: 'link', url: address, children: [text(target)] };
    if (embed && file?.kind === 'page' && file.name.endsWith('.excalidraw')) return this.embedDrawing(file, node);
    if (embed && file?.kind === 'page') {
      return buildPluginCall('IncludePage', {
        page: file.name,
        section: anchor ?? '',
        sectionhead: '1',
        quiet: '1',
        rev: '',
      });
    }
    const label = node.children.map(textOf).join('');
    // Gollum shows an image for a plain link to it.
    const showsImage =
      file && file.kind !== 'page' && mediaKindOf(file.path) === 'image' && /^$|=|^(float|frame)\b/.test(label);
    if (file && (embed || showsImage)) {
      return this.embedMedia(file, {
        type: 'image',
        url: address,
        alt: lastSegment(file.name),
        ...parseImageOptions(label),
      });
    }
    return { type: 'link', url: address, children, ...(missing && this.missingLinkFields()) };
  }

  /** Excalidraw keeps a drawing's data in a page, and may export a picture beside it. */
  private embedDrawing({ name }: WikiFile, node: WikiLink): Node {
    const picture = ['svg', 'png']
      .map((extension) => `/${name}.${extension}`)
      .find((target) => this.resolve({ kind: 'name', target }).file);
    return this.resolveWikiLink(
      picture ? { ...node, target: picture } : { type: 'wikiLink', target: node.target, children: [] },
    );
  }

  private missingLinkFields(): Pick<Link, 'className' | 'title'> {
    const { t } = this.context.locale;
    return { className: 'missing', title: t('This page does not exist yet') };
  }

  private embedMedia(file: WikiFile, image: Image): Node {
    const kind = file.kind === 'page' ? 'page' : mediaKindOf(file.path);
    const fallback: Node = { type: 'link', url: image.url, children: [text(image.alt || file.name)] };
    if (kind === 'audio' || kind === 'video')
      return element(kind, { src: image.url, controls: '', preload: 'metadata' }, [fallback]);
    if (kind !== 'image') return fallback;
    const { context, dependencies } = this;
    const useThumbnail =
      context.useThumbnails && file.oid && dependencies.track(`size ${file.path}`, context, largeImageProbe(file.path));
    return useThumbnail ? { ...image, url: context.urls.file(file.path, { width: THUMBNAIL_WIDTHS.page }) } : image;
  }
}

const toWikiFile = ({ name }: UnsavedFile): WikiFile => ({
  kind: 'attachment',
  name,
  path: name,
  format: '',
  sortKey: '',
  oid: '',
  size: 0,
  meta: {},
  isPage: false,
});

const largeImageProbe =
  (path: string) =>
  ({ view }: RenderContext): boolean =>
    mayNeedThumbnail(view.file(path) ?? { path, size: 0 });

function titleProbe(reference: Reference, origin: Origin): (context: RenderContext) => string | undefined {
  const serialised = JSON.stringify(reference);
  return ({ view }) => {
    const { file, title } = view.resolver.resolve(JSON.parse(serialised) as Reference, origin);
    return title ?? (file?.kind === 'page' ? titleOf(file) : undefined);
  };
}

/** Defined outside `Linker`, so that the cached closure does not keep a whole request or page in memory. */
function addressProbe(reference: Reference, origin: Origin): (context: RenderContext) => string {
  const serialised = JSON.stringify(reference);
  return (context) => addressOf(context, context.view.resolver.resolve(JSON.parse(serialised) as Reference, origin));
}
