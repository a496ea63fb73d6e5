import { LRUCache } from 'lru-cache';
import type { Origin } from '../indexes/resolver.js';
import { numberFootnotes } from '../markup/footnotes.js';
import { arrangeHeadings, headingsOf, headingText, type OutlineEntry } from '../markup/headings.js';
import { callWith } from '../markup/readers/calls.js';
import { element, type Heading, type Root } from '../markup/tree.js';
import { rewrite } from '../markup/walk.js';
import { HtmlWriter, OutputTooLarge, writeHtml } from '../markup/writers/html.js';
import type { Meta, SplitPage } from '../pages/front-matter.js';
import { foldName, lastSegment } from '../pages/names.js';
import { formatSize } from '../pages/settings.js';
import { inSlices, turnFor } from '../runtime/pacing.js';
import { documentOf } from '../wiki/read/documents.js';
import { Expansion } from './expansion.js';
import { failure, paragraph, styled } from './nodes.js';
import { fillOutlines } from './outline.js';
import type { Plugin } from './plugin.js';
import { BUILT_IN_PLUGINS } from './plugins/index.js';
import type { Dependencies, Occasion } from './render-context.js';
import { partsFor } from './template-text.js';
import { type Feature, typography } from './typography.js';

/** A page, an old revision of one, or text that has not been saved. */
export interface Source extends Origin {
  format: string;
  /** The blob to show. Without one, `text` is shown and nothing is cached. */
  oid?: string;
  text?: string;
}

/** `page` and `editable` link each heading; a `part`, such as a sidebar, has no ids, which would clash with the page's. */
export type Use = 'page' | 'editable' | 'preview' | 'part';

export interface Expanded {
  tree: Root;
  meta: Meta;
  problem: SplitPage['problem'];
  outline: OutlineEntry[];
  redirect: string | undefined;
  dependencies: Dependencies;
}

export interface Rendered extends Omit<Expanded, 'tree'> {
  html: string;
  features: Feature[];
}

export class Renderer {
  readonly plugins: ReadonlyMap<string, Plugin>;
  /** The HTML is kept as UTF-8 outside the heap, where the collector sets no room aside for it. */
  private readonly cache = new LRUCache<string, Omit<Rendered, 'html'> & { html: Buffer }>({
    maxSize: 24 * 2 ** 20,
    sizeCalculation: ({ html, dependencies }) => html.length + 500 * dependencies.size + 3000,
  });

  /** A plugin of the operator's takes the place of a built-in one of the same name. */
  constructor(extraPlugins: Plugin[] = []) {
    this.plugins = new Map([...BUILT_IN_PLUGINS, ...extraPlugins].map((plugin) => [plugin.name, plugin]));
  }

  async render(occasion: Occasion, source: Source, use: Use = 'page'): Promise<Rendered> {
    const { view, locale } = occasion;
    const key =
      source.oid &&
      !occasion.unsavedFiles?.length &&
      [use, locale.language, view.audience, view.wiki.indexes.settingsVersion, source.oid, source.path].join(' ');
    const cached = key ? this.cache.get(key) : undefined;
    if (cached?.dependencies.holdOn(occasion)) return { ...cached, html: cached.html.toString() };

    const ownHeadings = new Map<Heading, number>();
    const { tree, ...expanded } = await this.expand({ ...occasion, shrinksPictures: true }, source, (own) =>
      headingsOf(own).forEach((one, at) => void ownHeadings.set(one, at + 1)),
    );
    if (use === 'part') for (const heading of headingsOf(tree)) heading.id = undefined;
    else if (use !== 'preview')
      dressHeadings(tree, expanded, occasion, source, use === 'editable' ? ownHeadings : undefined);
    const rendered = { ...expanded, ...(await writeWithinLimit(tree, occasion)) };
    if (key) this.cache.set(key, { ...rendered, html: Buffer.from(rendered.html) });
    return rendered;
  }

  /** The tree of a page as it is shown, for any writer. `onRead` sees it before anything is included. */
  async expand(occasion: Occasion, source: Source, onRead?: (tree: Root) => void): Promise<Expanded> {
    const { view } = occasion;
    const text = source.text ?? (await view.text(source));
    const shown = partsFor('view', text);
    const { tree, meta, problem } = await documentOf(view.wiki, shown, source.format);
    const pause = (): unknown => turnFor(text.length);
    if (shown === text) onRead?.(tree);
    await pause();
    arrangeHeadings(tree, 2);
    const expansion = new Expansion(occasion, this.plugins, { name: source.name, path: source.path });
    await expansion.expand(tree);
    if (expansion.footnotes.length > 0)
      numberFootnotes(Object.assign(tree, { children: [...tree.children, ...expansion.footnotes] }));
    await pause();
    const outline = arrangeHeadings(tree, 2);
    await pause();
    fillOutlines(tree, outline);
    await pause();
    return {
      tree,
      meta,
      problem,
      outline,
      redirect: meta.redirect ?? expansion.redirect,
      dependencies: expansion.dependencies,
    };
  }

  /** Shows one plugin, for a fixed view that has the same list. */
  async plugin(occasion: Occasion, name: string, args: Record<string, string> = {}): Promise<string> {
    const tree: Root = { type: 'root', children: [callWith(name, args)] };
    await new Expansion(occasion, this.plugins, { name: occasion.subject, path: '' }).expand(tree);
    return (await writeWithinLimit(tree, occasion)).html;
  }
}

async function writeWithinLimit(tree: Root, { view, locale }: Occasion): Promise<Pick<Rendered, 'html' | 'features'>> {
  const features = new Set<Feature>();
  const maxLength = view.wiki.settings.limits.rendered;
  try {
    const out = new HtmlWriter({ ...typography(features), translate: locale.t, maxLength });
    await inSlices(tree.children, (block) => out.nodes([block]));
    const html = out.end();
    await turnFor(html.length);
    return { html, features: [...features] };
  } catch (error) {
    if (!(error instanceof OutputTooLarge)) throw error;
    const message = locale.t('A rendered page is limited to {limit}.', { limit: formatSize(maxLength) });
    return { html: writeHtml(paragraph(failure(message))), features: [] };
  }
}

/** Adds each heading's links, and marks a first heading that only repeats the page's title. */
function dressHeadings(
  tree: Root,
  page: Omit<Expanded, 'tree'>,
  { urls, locale: { t } }: Occasion,
  { name }: Source,
  editable?: Map<Heading, number>,
): void {
  const titles = [name, lastSegment(name), page.meta.title ?? name].map(foldName);
  const [first] = tree.children;
  const address = editable && urls.page(name, { action: 'edit' });
  rewrite(tree, (node) => {
    if (node.type !== 'heading') return node.type === 'paragraph' ? [node] : undefined;
    const title = headingText(node);
    if (node === first && titles.includes(foldName(title))) {
      page.outline.shift();
      if (page.outline.every(({ depth }) => depth > node.depth)) for (const entry of page.outline) entry.depth--;
      return [styled('div', 'visually-hidden', node)];
    }
    const section = editable?.get(node);
    const anchor = element('a', {
      class: 'anchor',
      href: `#${node.id}`,
      'aria-label': t('Link to “{title}”', { title }),
    });
    const edit = section && {
      class: 'edit-section',
      href: `${address}&section=${section}`,
      'aria-label': t('Edit “{title}”', { title }),
      rel: 'nofollow',
    };
    return [styled('div', 'heading', node, anchor, edit ? element('a', edit) : undefined)];
  });
}
