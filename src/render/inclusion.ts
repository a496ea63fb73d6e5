import type { WikiFile } from '../indexes/catalog.js';
import type { Origin } from '../indexes/resolver.js';
import { formatCalled } from '../markup/formats.js';
import { arrangeHeadings, findSection } from '../markup/headings.js';
import type { Root } from '../markup/tree.js';
import { formatOf } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { documentOf } from '../wiki/read/documents.js';
import { findRevision, pageLineage } from '../wiki/read/revisions.js';
import type { DataValues } from './data-values.js';
import type { Dependencies, Occasion } from './render-context.js';
import { fillVariables, partsFor } from './template-text.js';

export interface Inclusion {
  /** A revision's number or commit. */
  version?: string;
  /** The heading of the one section to take. */
  section?: string;
  /** Whether that heading is taken too. */
  sectionHead?: boolean;
  /** The values for `%%name%%`, in the page's markup. Given, even empty, the page is used as a template. */
  variables?: [name: string, value: string][];
}

const MAX_DEPTH = 20;
const MAX_INCLUSIONS = 1000;

/** Reads the pages that one rendering includes, within one budget for all of them. */
export class Includer {
  private count = 0;
  private lengthLeft: number;

  constructor(
    private readonly occasion: Occasion,
    private readonly dependencies: Dependencies,
    private readonly data: DataValues,
    private readonly host: Origin,
  ) {
    this.lengthLeft = 2 * occasion.view.wiki.settings.limits.page;
  }

  /** `chain` holds the inclusions that led here. This one's place in it is given back with the tree. */
  async read(page: WikiFile, inclusion: Inclusion, chain: string[]): Promise<{ tree: Root; link: string }> {
    const { version = '', section = '', variables } = inclusion;
    const { name, path } = page;
    const link = version || section || variables?.length ? JSON.stringify([path, version, section, variables]) : path;
    if (chain.includes(link)) throw new Refusal('invalid', '“{name}” includes itself.', { name });
    if (chain.length > MAX_DEPTH)
      throw new Refusal('too_large', 'Inclusion is limited to {limit} levels.', { limit: MAX_DEPTH });
    const tooMuch = new Refusal('too_large', 'This page includes too much, so “{name}” was left out.', { name });
    if (++this.count > MAX_INCLUSIONS || this.lengthLeft < 0) throw tooMuch;

    const { view } = this.occasion;
    this.dependencies.on(`file ${path}`, this.occasion, blobAt(path));
    const revision = version ? findRevision(view, await pageLineage(view, name), version) : undefined;
    if (revision) this.dependencies.on('anything', this.occasion, wikiVersion);
    const source = partsFor('inclusion', await view.text(revision ?? page));
    const given = new Map(variables);
    if (variables && source.includes('%%')) await view.wiki.indexes.whenHistoryReady();
    const format = formatOf(revision?.path ?? path) ?? page.format;
    const parameter = (key: string): string | undefined =>
      given.get(key) ?? (key === 'pagename' ? this.predefined(key) : undefined);
    const { fillParameters = String } = formatCalled(format) ?? {};
    const own = variables ? fillParameters(source, parameter, this.lengthLeft) : source;
    const filled =
      variables && own ? fillVariables(own, (key) => given.get(key) ?? this.predefined(key), this.lengthLeft) : own;
    this.lengthLeft -= filled?.length ?? Number.POSITIVE_INFINITY;
    if (filled === undefined || this.lengthLeft < 0) throw tooMuch;

    const { tree } = await documentOf(view.wiki, filled, format);
    this.data.restoreIn(tree);
    if (section) {
      const blocks = findSection(tree, section);
      if (!blocks) throw new Refusal('not_found', '“{name}” has no section “{section}”.', { name, section });
      const notes = tree.children.filter((node) => node.type === 'footnoteDefinition' && !blocks.includes(node));
      tree.children = [...(inclusion.sectionHead ? blocks : blocks.slice(1)), ...notes];
    }
    arrangeHeadings(tree, 2);
    return { tree, link };
  }

  /** The variables that describe the page on which the template is used. */
  private predefined(key: string): string | undefined {
    const { view, urls, locale } = this.occasion;
    const addresses: Record<string, string> = {
      BASE_URL: urls.absolute(urls.route('/wiki/')),
      PHPWIKI_BASE_URL: urls.absolute(urls.route('/wiki/')),
      SERVER_URL: urls.origin,
      SCRIPT_NAME: urls.route('/wiki'),
      DATA_PATH: urls.prefix,
    };
    if (Object.hasOwn(addresses, key)) {
      this.dependencies.on('origin', this.occasion, serverOrigin);
      return addresses[key];
    }
    const revisions = view.revisions(view.wiki.indexes.timeline.lineageAt(this.host.path));
    const [first, last] = [revisions[0]?.commit, revisions.at(-1)?.commit];
    const facts: Record<string, string | undefined> = {
      pagename: this.host.name,
      mtime: last && locale.time(new Date(last.time * 1000)),
      ctime: first && locale.time(new Date(first.time * 1000)),
      author: last?.author,
      creator: first?.author,
      owner: view.file(this.host.path)?.meta.owner ?? first?.author,
    };
    if (!Object.hasOwn(facts, key)) return undefined;
    if (key !== 'pagename') this.dependencies.on('anything', this.occasion, wikiVersion);
    return facts[key] === undefined ? undefined : this.data.standIn(facts[key]);
  }
}

export const wikiVersion = ({ view }: Occasion): number => view.wiki.indexes.version;
const serverOrigin = ({ urls }: Occasion): string => urls.origin;
const blobAt =
  (path: string) =>
  ({ view }: Occasion): string | undefined =>
    view.file(path)?.oid;
