import type { Origin, WikiFile } from '../indexes/index.js';
import { findBlock } from '../markup/block-ids.js';
import { findFormat } from '../markup/formats.js';
import { findSection, normalizeHeadings } from '../markup/headings.js';
import { selectIncluded } from '../markup/include-selection.js';
import type { Include, Root } from '../markup/tree.js';
import { formatOf } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { decodeText, isBinary } from '../pages/text.js';
import { readPageDocument } from '../wiki/read/documents.js';
import { requirePageHistory, requireRevision } from '../wiki/read/revisions.js';
import type { Dependencies } from './dependencies.js';
import type { Placeholders } from './placeholders.js';
import type { IncludeOptions } from './plugin-data.js';
import type { RenderContext } from './render-context.js';
import { applyIncludeTags, fillVariables } from './template-text.js';

const MAX_DEPTH = 20;
const MAX_INCLUSIONS = 1000;

const overBudget = (name: string): Refusal =>
  new Refusal('too_large', 'This page includes too much, so “{name}” was left out.', { name });

/** Reads the pages that one render includes, with limits on their total number and length. */
export class Includer {
  private count = 0;
  private remainingLength: number;

  constructor(
    private readonly context: RenderContext,
    private readonly dependencies: Dependencies,
    private readonly placeholders: Placeholders,
    private readonly hostPage: Origin,
  ) {
    this.remainingLength = 2 * context.view.wiki.settings.limits.page;
  }

  /**
   * Returns the page's tree, with variables filled in but not yet expanded, and the key to push onto `includeStack`.
   * Throws a `Refusal` for a cycle, an exceeded limit, or a missing revision or section.
   */
  async read(page: WikiFile, options: IncludeOptions, includeStack: string[]): Promise<{ tree: Root; key: string }> {
    const { version = '', section = '', variables } = options;
    const { name, path } = page;
    const stackKey =
      version || section || variables?.length ? JSON.stringify([path, version, section, variables]) : path;
    this.begin(page, stackKey, includeStack);
    const { view } = this.context;
    const revision = version ? requireRevision(view, await requirePageHistory(view, name), version) : undefined;
    if (revision) this.dependencies.trackNamed('wikiVersion', this.context);
    const source = applyIncludeTags('inclusion', await view.text(revision ?? page));
    const values = new Map(variables);
    if (variables && source.includes('%%')) await view.wiki.whenHistoryReady();
    const format = formatOf(revision?.path ?? path) ?? page.format;
    const parameter = (key: string): string | undefined =>
      values.get(key) ?? (key === 'pagename' ? this.predefinedVariable(key) : undefined);
    const { fillParameters = String } = findFormat(format) ?? {};
    const withParameters = variables ? fillParameters(source, parameter, this.remainingLength) : source;
    const filled =
      variables && withParameters
        ? fillVariables(withParameters, (key) => values.get(key) ?? this.predefinedVariable(key), this.remainingLength)
        : withParameters;
    this.remainingLength -= filled?.length ?? Number.POSITIVE_INFINITY;
    if (filled === undefined || this.remainingLength < 0) throw overBudget(name);

    const { tree } = await readPageDocument(view.wiki, filled, format);
    this.placeholders.restoreTree(tree);
    if (section) {
      const isBlock = section.startsWith('^');
      const blocks = isBlock ? findBlock(tree, section) : findSection(tree, section);
      if (!blocks) throw new Refusal('not_found', '“{name}” has no section “{section}”.', { name, section });
      const footnotes = tree.children.filter((node) => node.type === 'footnoteDefinition' && !blocks.includes(node));
      tree.children = [...(options.sectionHead || isBlock ? blocks : blocks.slice(1)), ...footnotes];
    }
    normalizeHeadings(tree, 2);
    return { tree, key: stackKey };
  }

  /**
   * Returns the part of any text file that an `include` node asks for, and the key to push onto `includeStack`. Throws a
   * `Refusal` for a cycle, an exceeded limit, a binary file or a missing part.
   */
  async readFile(file: WikiFile, include: Include, includeStack: string[]): Promise<{ text: string; key: string }> {
    const { view } = this.context;
    const { name, path } = file;
    const { lines, regions, startAfter, endBefore } = include;
    const key =
      (lines ?? regions ?? startAfter ?? endBefore)
        ? JSON.stringify([path, lines, regions, startAfter, endBefore])
        : path;
    this.begin(file, key, includeStack);
    const bytes = await view.bytes(file);
    if (isBinary(bytes)) throw new Refusal('invalid', '“{name}” is not a text file.', { name });
    // The whole file counts, since all of it is read for each part.
    const text = selectIncluded(this.spend(decodeText(bytes, view.wiki.settings.encoding), name), include);
    if (text === undefined)
      throw new Refusal('not_found', '“{name}” has no section “{section}”.', {
        name,
        section: String(regions ?? startAfter ?? endBefore),
      });
    return { text, key };
  }

  /** Counts a text against the limit on all that is included, and returns it. Throws a `Refusal` past the limit. */
  spend(text: string, name: string): string {
    this.remainingLength -= text.length;
    if (this.remainingLength < 0) throw overBudget(name);
    return text;
  }

  private begin({ name, path }: WikiFile, key: string, includeStack: string[]): void {
    if (includeStack.includes(key)) throw new Refusal('invalid', '“{name}” includes itself.', { name });
    if (includeStack.length > MAX_DEPTH)
      throw new Refusal('too_large', 'Inclusion is limited to {limit} levels.', { limit: MAX_DEPTH });
    if (++this.count > MAX_INCLUSIONS || this.remainingLength < 0) throw overBudget(name);
    this.dependencies.track(`file ${path}`, this.context, blobProbe(path));
  }

  /** Returns a variable that describes the server or the host page, or `undefined` if it is unknown or has no value. */
  private predefinedVariable(key: string): string | undefined {
    const { view, urls, locale } = this.context;
    const addresses: Record<string, string> = {
      BASE_URL: urls.absolute(urls.route('/wiki/')),
      PHPWIKI_BASE_URL: urls.absolute(urls.route('/wiki/')),
      SERVER_URL: urls.origin,
      SCRIPT_NAME: urls.route('/wiki'),
      DATA_PATH: urls.prefix,
    };
    if (Object.hasOwn(addresses, key)) {
      this.dependencies.trackNamed('origin', this.context);
      return addresses[key];
    }
    const revisions = view.revisions(view.historyAt(this.hostPage.path));
    const [first, last] = [revisions[0]?.commit, revisions.at(-1)?.commit];
    const pageVariables: Record<string, string | undefined> = {
      pagename: this.hostPage.name,
      mtime: last && locale.time(new Date(last.time * 1000)),
      ctime: first && locale.time(new Date(first.time * 1000)),
      author: last?.author,
      creator: first?.author,
      owner: view.file(this.hostPage.path)?.meta.owner ?? first?.author,
    };
    if (!Object.hasOwn(pageVariables, key)) return undefined;
    if (key !== 'pagename') this.dependencies.trackNamed('wikiVersion', this.context);
    return pageVariables[key] === undefined ? undefined : this.placeholders.create(pageVariables[key]);
  }
}

const blobProbe =
  (path: string) =>
  ({ view }: RenderContext): string | undefined =>
    view.file(path)?.oid;
