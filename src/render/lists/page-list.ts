/** Filters, sorts, paginates and renders the pages that a list plugin returns. */

import { type Node, text } from '../../markup/tree.js';
import { compareText, foldCase, sortKey } from '../../pages/names.js';
import { sortedWindow, type Window } from '../../runtime/collections.js';
import { joinContent, link, list, paragraph, styled, table } from '../nodes.js';
import {
  type Arguments,
  LIST_ARGUMENTS,
  type ListArguments,
  type Page,
  type PageList,
  type Plugin,
  type PluginWiki,
} from '../plugin.js';
import { getColumn, ownerOf, parseColumnKeys } from './columns.js';
import { type Paging, parseLimit, renderPager, resolvePaging } from './pager.js';

/** Returns every argument that a plugin takes, including the shared ones if it is a list plugin. */
export function argumentsOf({ args, list: defaults }: Plugin): Arguments {
  if (!defaults) return args;
  const shared = Object.entries<Arguments[string]>(LIST_ARGUMENTS).map(([name, argument]) => [
    name,
    { ...argument, default: defaults[name] ?? argument.default },
  ]);
  return { ...Object.fromEntries(shared), ...args };
}

function filterPages({ pages }: PageList, args: ListArguments, wiki: PluginWiki): readonly Page[] {
  const predicates: ((page: Page) => boolean)[] = [];
  const { pages: only, exclude } = args;
  if (only) predicates.push((page) => only(page.name));
  if (exclude) predicates.push((page) => !exclude(page.name));
  const ratingOf = args.rating > 0 ? wiki.ratings() : undefined;
  if (ratingOf) predicates.push((page) => (ratingOf(page) ?? 0) >= args.rating);
  const people = {
    author: (page: Page) => wiki.details(page)?.author,
    creator: (page: Page) => wiki.details(page)?.creator,
    owner: (page: Page) => ownerOf(page, wiki),
  };
  for (const key of ['author', 'creator', 'owner'] as const) {
    if (!args[key]) continue;
    const wanted = args[key] === '[]' ? wiki.reader : args[key];
    predicates.push((page) => wanted !== undefined && foldCase(people[key](page) ?? '') === foldCase(wanted));
  }
  return predicates.length > 0 ? pages.filter((page) => predicates.every((test) => test(page))) : pages;
}

/** A page from the catalog already has its sort key. */
const sortKeyOf = (page: Page & { sortKey?: string }): string => page.sortKey ?? sortKey(page.name);

function sortAndSlice(
  pages: readonly Page[],
  source: PageList,
  { sortby }: ListArguments,
  wiki: PluginWiki,
  window: Window,
): Page[] {
  const keys = sortby
    .split(',')
    .map((key) => key.trim())
    .filter(Boolean)
    .slice(0, 4);
  if (keys.length === 0 && source.ranked) return pages.slice(window.offset, window.offset + window.limit);
  const criteria = [...keys, 'pagename'].map((key) => {
    const name = key.replace(/^[+-]/, '');
    const { value } = getColumn(name, source.columns, wiki);
    const values = pages
      .map(name === 'pagename' ? sortKeyOf : value)
      .map((one) => (typeof one === 'string' && name !== 'pagename' ? sortKey(one) : one));
    return { values, sign: key.startsWith('-') ? -1 : 1 };
  });
  const compare = (a: number, b: number): number => {
    for (const { values, sign } of criteria) {
      const [first, second] = [values[a], values[b]];
      if (first === second) continue;
      // Pages without a value come last in either direction.
      if (first === undefined || second === undefined) return first === undefined ? 1 : -1;
      return (
        sign *
        (typeof first === 'number' && typeof second === 'number'
          ? first - second
          : compareText(String(first), String(second)))
      );
    }
    return a - b;
  };
  return sortedWindow([...pages.keys()], compare, window).map((index) => pages[index] as Page);
}

/** Returns the pages that a `<!plugin-list !>` passes to another plugin: filtered, and sliced only if `hasLimit`. */
export function selectPages(
  source: PageList,
  args: ListArguments,
  wiki: PluginWiki,
  hasLimit: boolean,
): readonly Page[] {
  const pages = filterPages(source, args, wiki);
  return hasLimit ? sortAndSlice(pages, source, args, wiki, parseLimit(args.limit)) : pages;
}

const initialOf = (page: Page): string => /^\p{L}/u.exec(sortKeyOf(page))?.[0].toUpperCase() ?? '#';

function renderPages(pages: Page[], source: PageList, args: ListArguments, wiki: PluginWiki, start: number): Node {
  if (args.comma)
    return paragraph(
      ...joinContent(
        pages.map((page) => (args.comma === 1 ? page.name : wiki.link(page))),
        args.commasep,
      ),
    );
  const keys = parseColumnKeys(args.info);
  if (keys.length === 1) {
    const items = list(
      pages.map((page) => getColumn('pagename', source.columns, wiki).show?.(page) ?? []),
      args.ordered,
      args.ordered && start > 0 ? start + 1 : undefined,
    );
    return styled('div', `page-list columns-${args.cols}`, items);
  }
  const columns = keys.map((key) => ({ key, ...getColumn(key, source.columns, wiki) }));
  const head = columns.map(({ key, label }) =>
    link(wiki.addressWith({ sortby: args.sortby === key ? `-${key}` : key }), label),
  );
  const rows = pages.map((page) => columns.map(({ show, value }) => show?.(page) ?? [text(String(value(page) ?? ''))]));
  return styled('div', 'page-list', table(head, rows));
}

/** Renders a link for each initial, to the offset in the list at which it starts. */
function renderInitialLinks(all: Page[], { key }: Paging, wiki: PluginWiki): Node {
  const starts = new Map<string, number>();
  all.forEach((page, index) => void starts.set(initialOf(page), starts.get(initialOf(page)) ?? index));
  const links = [...starts]
    .slice(0, 100)
    .map(([initial, offset]) => link(wiki.addressWith({ [key]: offset }), initial));
  return styled('p', 'initials', ...joinContent(links, ' '));
}

export function renderPageList(source: PageList, args: ListArguments, wiki: PluginWiki): Node[] {
  const pages = filterPages(source, args, wiki);
  const paging = resolvePaging(args.limit, wiki);
  const shown = sortAndSlice(pages, source, args, wiki, paging);
  const caption = args.noheader
    ? undefined
    : (source.caption?.(pages.length) ?? wiki.t('{count} pages', { count: pages.length }));
  const nodes = caption ? [styled('p', 'quiet', caption)] : [];
  if (wiki.incomplete)
    nodes.push(styled('p', 'notice', wiki.t('The index is still being built, so this may be incomplete.')));
  if (args.azhead > 1)
    nodes.push(
      renderInitialLinks(sortAndSlice(pages, source, args, wiki, { offset: 0, limit: pages.length }), paging, wiki),
    );
  const links = args.paging === 'none' ? [] : renderPager(paging, { total: pages.length }, wiki);
  if (args.paging === 'top') nodes.push(...links);

  const groups = new Map<string, Page[]>();
  for (const page of shown) {
    const initial = args.azhead ? initialOf(page) : '';
    groups.set(initial, [...(groups.get(initial) ?? []), page]);
  }
  for (const [initial, group] of groups) {
    if (initial) nodes.push(styled('p', 'initial', initial));
    nodes.push(renderPages(group, source, args, wiki, paging.offset + shown.indexOf(group[0] as Page)));
  }
  return args.paging === 'top' ? nodes : [...nodes, ...links];
}
