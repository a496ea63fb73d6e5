import { LRUCache } from 'lru-cache';
import type { Origin } from '../indexes/index.js';
import { numberFootnotes } from '../markup/footnotes.js';
import {
  headingsOf,
  headingText,
  matchFragments,
  normalizeHeadings,
  type OutlineEntry,
  openingHeadingOf,
  shiftHeadings,
} from '../markup/headings.js';
import { buildPluginCall } from '../markup/readers/calls.js';
import { element, type Heading, type Root } from '../markup/tree.js';
import { rewrite } from '../markup/walk.js';
import { HtmlWriter, OutputTooLarge, writeHtml } from '../markup/writers/html.js';
import { withDerivedTitle } from '../pages/document.js';
import type { Meta, SplitPage } from '../pages/front-matter.js';
import { foldName, lastSegment } from '../pages/names.js';
import { formatSize } from '../pages/settings.js';
import { forEachYielding, runYielding, yieldIfLarge } from '../runtime/pacing.js';
import { readPageDocument } from '../wiki/read/documents.js';
import { type BrowserFeature, createCodeAndMathOptions } from './code-and-math.js';
import type { Dependencies } from './dependencies.js';
import { Expansion } from './expansion.js';
import { errorMessage, paragraph, styled } from './nodes.js';
import { fillOutlinePlaceholders } from './outline.js';
import type { Plugin } from './plugin.js';
import { BUILT_IN_PLUGINS } from './plugins/index.js';
import type { RenderContext } from './render-context.js';
import { applyIncludeTags } from './template-text.js';
import { findVideoPlayer } from './videos.js';

/** A page, an old revision of one, or text that has not been saved. */
export interface RenderSource extends Origin {
  format: string;
  /** The blob to render. Without one, `text` is rendered and the result is not cached. */
  oid?: string;
  text?: string;
}

/**
 * How headings are rendered. `page` adds an anchor link to each, `editable` adds an edit link too, and `preview` adds
 * neither. `part`, for a sidebar or the like, also drops their ids, which would conflict with the page's.
 */
export type RenderMode = 'page' | 'editable' | 'preview' | 'part';

export interface ExpandedPage {
  tree: Root;
  meta: Meta;
  problem: SplitPage['problem'];
  outline: OutlineEntry[];
  redirect: string | undefined;
  dependencies: Dependencies;
}

export interface RenderedPage extends Omit<ExpandedPage, 'tree'> {
  html: string;
  features: BrowserFeature[];
}

export class Renderer {
  readonly plugins: ReadonlyMap<string, Plugin>;
  /** The HTML is kept as UTF-8 outside the heap, where the garbage collector reserves no extra room for it. */
  private readonly cache = new LRUCache<string, Omit<RenderedPage, 'html'> & { html: Buffer }>({
    maxSize: 24 * 2 ** 20,
    sizeCalculation: ({ html, dependencies }) => html.length + 500 * dependencies.size + 3000,
  });

  /** An extra plugin replaces a built-in one of the same name. */
  constructor(extraPlugins: Plugin[] = []) {
    this.plugins = new Map([...BUILT_IN_PLUGINS, ...extraPlugins].map((plugin) => [plugin.name, plugin]));
  }

  /** Renders a page as HTML. The result is cached until one of its dependencies changes. */
  async render(context: RenderContext, source: RenderSource, mode: RenderMode = 'page'): Promise<RenderedPage> {
    const { view, locale } = context;
    const cacheKey =
      source.oid &&
      !context.unsavedFiles?.length &&
      [mode, locale.language, view.audience, view.wiki.indexStatus.settingsVersion, source.oid, source.path].join(' ');
    const cached = cacheKey ? this.cache.get(cacheKey) : undefined;
    if (cached?.dependencies.areUnchanged(context)) return { ...cached, html: cached.html.toString() };

    const sectionNumbers = new Map<Heading, number>();
    const { tree, ...expanded } = await this.expand({ ...context, useThumbnails: true }, source, (parsed) =>
      headingsOf(parsed).forEach((heading, index) => void sectionNumbers.set(heading, index + 1)),
    );
    if (mode === 'part') for (const heading of headingsOf(tree)) heading.id = undefined;
    else if (mode !== 'preview')
      addHeadingLinks(tree, expanded, context, source, mode === 'editable' ? sectionNumbers : undefined);
    const rendered = {
      ...expanded,
      ...(await writeWithinLimit(tree, context, mode === 'editable' || mode === 'preview')),
    };
    if (cacheKey) this.cache.set(cacheKey, { ...rendered, html: Buffer.from(rendered.html) });
    return rendered;
  }

  /**
   * Returns a page's expanded tree, for any writer. `onParsed` is called with the tree before expansion, unless the
   * page has `<noinclude>` or `<includeonly>` tags, which make the parsed text differ from the source.
   */
  async expand(context: RenderContext, source: RenderSource, onParsed?: (tree: Root) => void): Promise<ExpandedPage> {
    const { view } = context;
    const text = source.text ?? (await view.text(source));
    const visibleText = applyIncludeTags('view', text);
    const expansion = new Expansion(context, this.plugins, { name: source.name, path: source.path });
    let document = await readPageDocument(view.wiki, visibleText, source.format);
    const definitions =
      view.sites.flavour &&
      source.format === 'markdown' &&
      (await expansion.shareDefinitions(document.tree, visibleText));
    if (definitions) document = await readPageDocument(view.wiki, visibleText + definitions, source.format);
    const { tree, problem } = document;
    const meta = source.path ? withDerivedTitle(source, document, view.wiki.settings) : document.meta;
    if (visibleText === text) onParsed?.(tree);
    expansion.host.headingShift = await runYielding(text.length, () => shiftHeadings(tree, 2));
    await expansion.expand(tree);
    if (expansion.footnotes.length > 0)
      numberFootnotes(Object.assign(tree, { children: [...tree.children, ...expansion.footnotes] }));
    const outline = await runYielding(text.length, () => normalizeHeadings(tree, 2));
    await runYielding(text.length, () => fillOutlinePlaceholders(tree, outline));
    await runYielding(text.length, () => matchFragments(tree));
    return {
      tree,
      meta,
      problem,
      outline,
      redirect: meta.redirect ?? expansion.redirect,
      dependencies: expansion.dependencies,
    };
  }

  /** Renders one plugin call as HTML, for a route that shows the same list as the plugin. */
  async renderPlugin(context: RenderContext, name: string, args: Record<string, string> = {}): Promise<string> {
    const tree: Root = { type: 'root', children: [buildPluginCall(name, args)] };
    await new Expansion(context, this.plugins, { name: context.viewedPage, path: '' }).expand(tree);
    return (await writeWithinLimit(tree, context)).html;
  }
}

async function writeWithinLimit(
  tree: Root,
  { view, locale }: RenderContext,
  marksUnknown = false,
): Promise<Pick<RenderedPage, 'html' | 'features'>> {
  const features = new Set<BrowserFeature>();
  const maxLength = view.wiki.settings.limits.rendered;
  try {
    const findPlayer = (url: string): string | undefined => {
      const player = findVideoPlayer(url, view.wiki.settings.videos);
      if (player) features.add('video');
      return player;
    };
    const writer = new HtmlWriter({
      ...createCodeAndMathOptions(features),
      translate: locale.t,
      maxLength,
      findPlayer,
      marksUnknown,
    });
    await forEachYielding(tree.children, (block) => writer.nodes([block]));
    const html = writer.end();
    await yieldIfLarge(html.length);
    return { html, features: [...features] };
  } catch (error) {
    if (!(error instanceof OutputTooLarge)) throw error;
    const message = locale.t('A rendered page is limited to {limit}.', { limit: formatSize(maxLength) });
    return { html: writeHtml(paragraph(errorMessage(message))), features: [] };
  }
}

/** Adds each heading's links, and visually hides a first heading that only repeats the page's title. */
function addHeadingLinks(
  tree: Root,
  page: Omit<ExpandedPage, 'tree'>,
  { urls, locale: { t } }: RenderContext,
  { name }: RenderSource,
  sectionNumbers?: Map<Heading, number>,
): void {
  const titles = [name, lastSegment(name), page.meta.title ?? name].map(foldName);
  const first = openingHeadingOf(tree);
  const editAddress = sectionNumbers && urls.page(name, { action: 'edit' });
  rewrite(tree, (node) => {
    if (node.type !== 'heading') return node.type === 'paragraph' ? [node] : undefined;
    const title = headingText(node);
    if (node === first && titles.includes(foldName(title))) {
      page.outline.shift();
      if (page.outline.every(({ depth }) => depth > node.depth)) for (const entry of page.outline) entry.depth--;
      return [styled('div', 'visually-hidden', node)];
    }
    const section = sectionNumbers?.get(node);
    const anchor = element('a', {
      class: 'anchor',
      href: `#${node.id}`,
      'aria-label': t('Link to “{title}”', { title }),
    });
    const edit = section && {
      class: 'edit-section',
      href: `${editAddress}&section=${section}`,
      'aria-label': t('Edit “{title}”', { title }),
      rel: 'nofollow',
    };
    return [styled('div', 'heading', node, anchor, edit ? element('a', edit) : undefined)];
  });
}
