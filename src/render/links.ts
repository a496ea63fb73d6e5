/** Turns the links that authors wrote into addresses. */
import { lookup } from 'mime-types';
import type { WikiFile } from '../indexes/catalog.js';
import type { Origin, Target } from '../indexes/resolver.js';
import { anchorFor } from '../markup/headings.js';
import { callWith } from '../markup/readers/calls.js';
import { type Alignment, element, type Image, type Link, type Node, text, type WikiLink } from '../markup/tree.js';
import { isExternal } from '../markup/urls.js';
import { textOf } from '../markup/walk.js';
import { lastSegment } from '../pages/names.js';
import { type Reference, referenceId, referenceOf } from '../pages/references.js';
import { refersTo } from '../wiki/edit/uploads/pending.js';
import { mayBeLarge, WIDTHS } from '../wiki/read/pictures/thumbnails.js';
import { styled } from './nodes.js';
import type { Dependencies, Occasion, UnsavedFile } from './render-context.js';

/** `image`, `audio`, `video` or the like. */
export const mediaKindOf = (path: string): string => (lookup(path) || '').split('/')[0] ?? '';

/** Reads a picture's label, in Obsidian's form (`300x200`) or Gollum's (`alt=Eye|width=100px|align=right`). */
function pictureOptions(label: string): Partial<Image> {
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

function addressOf({ urls, view }: Occasion, { name, file, anchor, url, folder }: Target): string {
  if (url)
    return url.startsWith('/') && !url.startsWith('//') && !url.startsWith(`${urls.prefix}/`) ? urls.prefix + url : url;
  if (file && file.kind !== 'page') return urls.file(file.path) + (anchor ? `#${anchor}` : '');
  if (!file && !folder && !view.builtIn(name)) return urls.page(name, { action: 'edit' });
  return urls.page(name) + (anchor ? `#${anchorFor(anchor)}` : '');
}

export class Linker {
  constructor(
    private readonly occasion: Occasion,
    private readonly dependencies: Dependencies,
    private readonly origin: Origin,
  ) {}

  resolve(reference: Reference): Target & { address: string; missing: boolean } {
    const { origin } = this;
    const unsaved = this.occasion.unsavedFiles?.find(({ spellings }) => refersTo(reference, spellings));
    if (unsaved) return { name: unsaved.name, file: standInFor(unsaved), address: unsaved.address, missing: false };
    const target = this.occasion.view.resolver.resolve(reference, origin);
    const address = this.dependencies.on(
      `link ${origin.path} ${referenceId(reference)}`,
      this.occasion,
      addressCheck(reference, origin),
      addressOf(this.occasion, target),
    );
    const missing = !target.file && !target.url && !target.folder && !this.occasion.view.builtIn(target.name);
    return { ...target, address, missing };
  }

  /** The address for an attribute in raw HTML. */
  readonly mapUrl = (url: string): string => {
    const reference = referenceOf({ type: 'link', url, children: [] });
    const target = reference && this.resolve(reference);
    return target && !target.missing ? target.address : url;
  };

  /** Gives a Markdown link its address, in place. */
  link(node: Link): void {
    const reference = referenceOf(node);
    if (!reference) return;
    const { address, missing } = this.resolve(reference);
    node.url = address;
    if (missing) Object.assign(node, this.missingMarks());
  }

  image(node: Image): Node {
    const reference = referenceOf(node);
    if (!reference) return node;
    const { file, url, address } = this.resolve(reference);
    if (file) return this.media(file, { ...node, url: address });
    return url ? { ...node, url: address } : styled('span', 'missing', node.alt || lastSegment(node.url));
  }

  /** An embedded page and a table of contents become calls of the plugins that make them. */
  wikiLink(node: WikiLink): Node {
    const { target, embed } = node;
    if (target === '_TOC_') return callWith('CreateToc', {});
    const children = node.children.length > 0 ? node.children : [text(target.replace(/^#/, ''))];
    const reference = referenceOf(node);
    if (!reference)
      return { type: 'link', url: isExternal(target) ? target : `#${anchorFor(target.slice(1))}`, children };

    const { file, anchor, address, missing, swapped } = this.resolve(reference);
    if (swapped) return { type: 'link', url: address, children: [text(target)] };
    if (embed && file?.kind === 'page') {
      return callWith('IncludePage', { page: file.name, section: anchor ?? '', sectionhead: '1', quiet: '1', rev: '' });
    }
    const label = node.children.map(textOf).join('');
    // Gollum shows a picture for a plain link to it.
    const showsPicture =
      file && file.kind !== 'page' && mediaKindOf(file.path) === 'image' && /^$|=|^(float|frame)\b/.test(label);
    if (file && (embed || showsPicture)) {
      return this.media(file, { type: 'image', url: address, alt: lastSegment(file.name), ...pictureOptions(label) });
    }
    return { type: 'link', url: address, children, ...(missing && this.missingMarks()) };
  }

  private missingMarks(): Pick<Link, 'className' | 'title'> {
    const { t } = this.occasion.locale;
    return { className: 'missing', title: t('This page does not exist yet') };
  }

  private media(file: WikiFile, picture: Image): Node {
    const kind = file.kind === 'page' ? 'page' : mediaKindOf(file.path);
    const fallback: Node = { type: 'link', url: picture.url, children: [text(picture.alt || file.name)] };
    if (kind === 'audio' || kind === 'video')
      return element(kind, { src: picture.url, controls: '', preload: 'metadata' }, [fallback]);
    if (kind !== 'image') return fallback;
    const { occasion, dependencies } = this;
    const shrinks =
      occasion.shrinksPictures && file.oid && dependencies.on(`size ${file.path}`, occasion, sizeCheck(file.path));
    return shrinks ? { ...picture, url: occasion.urls.file(file.path, { width: WIDTHS.page }) } : picture;
  }
}

const standInFor = ({ name }: UnsavedFile): WikiFile => ({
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

const sizeCheck =
  (path: string) =>
  ({ view }: Occasion): boolean =>
    mayBeLarge(view.file(path) ?? { path, size: 0 });

/** Made outside the linker, so that a cached check does not keep a whole request or page in memory. */
function addressCheck(reference: Reference, origin: Origin): (occasion: Occasion) => string {
  const own = JSON.stringify(reference);
  return (occasion) => addressOf(occasion, occasion.view.resolver.resolve(JSON.parse(own) as Reference, origin));
}
