/** Assembles page trees into a book: makes ids unique across it, and resolves links and pictures within it. */
import { replaceRichNodes } from '../../markup/basic-nodes.js';
import { anchorFor, headingText, normalizeHeadings, openingHeadingOf } from '../../markup/headings.js';
import { sanitize } from '../../markup/sanitize.js';
import { type Node, type ParentNode, type Root, text } from '../../markup/tree.js';
import { isExternal, percentDecode } from '../../markup/urls.js';
import { asBlocks, isInline, rewrite, visit } from '../../markup/walk.js';
import { foldName, lastSegment, withoutAccents } from '../../pages/names.js';
import type { Book, BookMetadata, Chapter } from './book.js';
import { convertRawHtml } from './raw-html.js';
import { editStartTags } from './start-tags.js';

export interface ChapterSource {
  name: string;
  title: string;
  language: string;
  tree: Root;
}

/** What a URL in a tree resolves to. `fallbackUrl` is used if the page is not in the book. */
export type LinkTarget =
  | { page: string; anchor?: string; fallbackUrl?: string }
  | { file: string; read(): Promise<Buffer | undefined> }
  | { url: string };

/** Elements that work only in a running wiki. */
const INTERACTIVE_TAG = /^(input|button)$/;

/** Replaces the `element` nodes that plugins made with their children. */
function unwrapElements(parent: ParentNode): void {
  parent.children = parent.children.flatMap((node): Node[] => {
    if ('children' in node) unwrapElements(node);
    if (node.type !== 'element') return [node];
    if (INTERACTIVE_TAG.test(node.tag) || /^(pager|initials)$/.test(node.attributes?.class ?? '')) return [];
    return isInline(node) ? node.children : asBlocks(node.children);
  });
  if (parent.type !== 'tableCell' && !parent.children.every(isInline)) parent.children = asBlocks(parent.children);
}

class NameAllocator {
  private readonly taken = new Set<string>();
  /** The last suffix used for each name, to avoid rescanning: all names in non-Latin scripts reduce to the fallback. */
  private readonly lastSuffixes = new Map<string, number>();

  /** Returns an unused ASCII name that is safe as an XML id and as a file name. */
  allocate(preferred: string, fallback: string, extension = ''): string {
    const slug = withoutAccents(preferred)
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 80)
      .replace(/^-|-$/g, '');
    const stem =
      /^[a-z]/.test(slug) && !/^(con|prn|aux|nul|com\d|lpt\d|index|toc|search)$/.test(slug)
        ? slug
        : `${fallback}${slug && `-${slug}`}`;
    let name = stem + extension;
    let suffix = this.lastSuffixes.get(name) ?? 1;
    while (this.taken.has(name)) name = `${stem}-${++suffix}${extension}`;
    this.lastSuffixes.set(stem + extension, suffix);
    this.taken.add(name);
    return name;
  }
}

/**
 * Returns a book with a chapter for each source, whose tree it modifies in place. `resolveLink` is called for each
 * wiki-relative URL, with the name of the page that has it, and returns `undefined` to turn the link into plain text.
 */
export function assembleBook(
  sources: ChapterSource[],
  metadata: BookMetadata,
  resolveLink: (url: string, from: string) => LinkTarget | undefined,
  keepsHtml = false,
): Book {
  const book: Book = {
    ...metadata,
    language: sources[0]?.language ?? 'en',
    chapters: [],
    files: new Map(),
    chapterById: new Map(),
  };
  const [ids, fileNames] = [new NameAllocator(), new NameAllocator()];
  /** Ids in the book, keyed by `Page` for chapters and by `Page#anchor` for headings and anchors. */
  const idsByTarget = new Map<string, string>();
  const filePaths = new Map<string, string>();
  /** The names of the latest chapter's ancestors, then its own. */
  let ancestry: string[] = [];

  for (const { name, title: sourceTitle, language, tree } of sources) {
    unwrapElements(tree);
    if (!keepsHtml) {
      replaceRichNodes(tree);
      convertRawHtml(tree);
    }
    const first = openingHeadingOf(tree);
    const firstHeading = first ? headingText(first) : '';
    const repeatsTitle =
      firstHeading !== '' && [sourceTitle, lastSegment(name)].map(foldName).includes(foldName(firstHeading));
    if (repeatsTitle) tree.children = tree.children.filter((block) => block !== first);
    const title = repeatsTitle && sourceTitle === name ? firstHeading : sourceTitle;
    normalizeHeadings(tree, 2);
    ancestry = [...ancestry.filter((ancestor) => name.startsWith(`${ancestor}/`)), name];
    const chapter: Chapter = {
      id: ids.allocate(name, 'page'),
      name,
      title,
      depth: ancestry.length - 1,
      language,
      tree,
    };
    idsByTarget.set(name, chapter.id);
    book.chapters.push(chapter);
    book.chapterById.set(chapter.id, chapter);
  }
  for (const chapter of book.chapters) {
    const allocateId = (originalId = ''): string => {
      const id = ids.allocate(`${chapter.id.slice(0, 40)} ${originalId}`, 'part');
      if (anchorFor(originalId)) idsByTarget.set(`${chapter.name}#${anchorFor(originalId)}`, id);
      book.chapterById.set(id, chapter);
      return id;
    };
    visit(chapter.tree, (node) => {
      if (node.type === 'heading' || node.type === 'anchor') node.id = allocateId(node.id);
      if (node.type !== 'html') return;
      node.value = editStartTags(node.value, (attributes) => {
        for (const name of ['id', 'name'])
          if (attributes.get(name)) attributes.set(name, allocateId(attributes.get(name)));
      });
    });
  }

  function resolveUrl(url: string, from: string): string | undefined {
    if (isExternal(url) || url.startsWith('data:')) return url;
    const target: LinkTarget | undefined = url.startsWith('#')
      ? { page: from, anchor: percentDecode(url.slice(1)) }
      : resolveLink(url, from);
    if (!target || 'url' in target) return target?.url;
    if ('page' in target) {
      const id = idsByTarget.get(`${target.page}#${anchorFor(target.anchor ?? '')}`) ?? idsByTarget.get(target.page);
      return id ? `#${id}` : target.fallbackUrl;
    }
    const [, stem = '', extension = ''] = /^(.*?)(\.[a-z\d]{1,8})?$/is.exec(lastSegment(target.file)) ?? [];
    const path = filePaths.get(target.file) ?? `files/${fileNames.allocate(stem, 'file', extension.toLowerCase())}`;
    filePaths.set(target.file, path);
    book.files.set(path, target.read);
    return path;
  }

  for (const { name, tree } of book.chapters) {
    const relink = (node: Node): Node[] | undefined => {
      if (node.type !== 'link' && node.type !== 'image') return undefined;
      const url = resolveUrl(node.url, name);
      if (node.type === 'image') return [url && !url.startsWith('#') ? { ...node, url } : text(node.alt)];
      rewrite(node, relink);
      return url
        ? [
            {
              type: 'link',
              url,
              title: node.className ? undefined : node.title,
              line: node.line,
              children: node.children,
            },
          ]
        : node.children;
    };
    rewrite(tree, relink);
    sanitize(tree, (url) => resolveUrl(url, name) ?? '');
  }
  return book;
}
