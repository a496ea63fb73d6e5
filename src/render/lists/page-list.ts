/** The one page list: it filters, sorts, pages and shows whatever a list plugin gives. */

import { type Node, text } from '../../markup/tree.js';
import { compareText, foldCase, sortKey } from '../../pages/names.js';
import { sortedWindow, type Window } from '../../runtime/collections.js';
import { joined, link, list, paragraph, styled, table } from '../nodes.js';
import {
  type Arguments,
  LIST_ARGUMENTS,
  type ListArguments,
  type Page,
  type PageList,
  type Plugin,
} from '../plugin.js';
import type { PluginWiki } from '../plugin-wiki.js';
import { columnCalled, columnKeys, ownerOf } from './columns.js';
import { type Paging, pager, pagingFor, parseLimit } from './pager.js';

/** Every argument that a plugin takes. */
export function argumentsOf({ args, list: defaults }: Plugin): Arguments {
  if (!defaults) return args;
  const shared = Object.entries<Arguments[string]>(LIST_ARGUMENTS).map(([name, one]) => [
    name,
    { ...one, default: defaults[name] ?? one.default },
  ]);
  return { ...Object.fromEntries(shared), ...args };
}

function filtered({ pages }: PageList, args: ListArguments, wiki: PluginWiki): readonly Page[] {
  const tests: ((page: Page) => boolean)[] = [];
  const { pages: only, exclude } = args;
  if (only) tests.push((page) => only(page.name));
  if (exclude) tests.push((page) => !exclude(page.name));
  const ratingOf = args.rating > 0 ? wiki.ratings() : undefined;
  if (ratingOf) tests.push((page) => (ratingOf(page) ?? 0) >= args.rating);
  const people = {
    author: (page: Page) => wiki.details(page)?.author,
    creator: (page: Page) => wiki.details(page)?.creator,
    owner: (page: Page) => ownerOf(page, wiki),
  };
  for (const key of ['author', 'creator', 'owner'] as const) {
    if (!args[key]) continue;
    const wanted = args[key] === '[]' ? wiki.reader : args[key];
    tests.push((page) => wanted !== undefined && foldCase(people[key](page) ?? '') === foldCase(wanted));
  }
  return tests.length > 0 ? pages.filter((page) => tests.every((test) => test(page))) : pages;
}

/** A page from the catalog has its key ready. */
const keyOf = (page: Page & { sortKey?: string }): string => page.sortKey ?? sortKey(page.name);

function sorted(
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
    const { value } = columnCalled(name, source.columns, wiki);
    const values = pages
      .map(name === 'pagename' ? keyOf : value)
      .map((one) => (typeof one === 'string' && name !== 'pagename' ? sortKey(one) : one));
    return { values, sign: key.startsWith('-') ? -1 : 1 };
  });
  const order = (a: number, b: number): number => {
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
  return sortedWindow([...pages.keys()], order, window).map((at) => pages[at] as Page);
}

/** The pages that a list passes to another plugin: all of them, unless its call has a limit. */
export function selectPages(
  source: PageList,
  args: ListArguments,
  wiki: PluginWiki,
  limited: boolean,
): readonly Page[] {
  const pages = filtered(source, args, wiki);
  return limited ? sorted(pages, source, args, wiki, parseLimit(args.limit)) : pages;
}

const initialOf = (page: Page): string => /^\p{L}/u.exec(keyOf(page))?.[0].toUpperCase() ?? '#';

function body(pages: Page[], source: PageList, args: ListArguments, wiki: PluginWiki, start: number): Node {
  if (args.comma)
    return paragraph(
      ...joined(
        pages.map((page) => (args.comma === 1 ? page.name : wiki.link(page))),
        args.commasep,
      ),
    );
  const keys = columnKeys(args.info);
  if (keys.length === 1) {
    const items = list(
      pages.map((page) => columnCalled('pagename', source.columns, wiki).show?.(page) ?? []),
      args.ordered,
      args.ordered && start > 0 ? start + 1 : undefined,
    );
    return styled('div', `page-list columns-${args.cols}`, items);
  }
  const columns = keys.map((key) => ({ key, ...columnCalled(key, source.columns, wiki) }));
  const head = columns.map(({ key, label }) =>
    link(wiki.addressWith({ sortby: args.sortby === key ? `-${key}` : key }), label),
  );
  const rows = pages.map((page) => columns.map(({ show, value }) => show?.(page) ?? [text(String(value(page) ?? ''))]));
  return styled('div', 'page-list', table(head, rows));
}

/** Links to where each initial starts, on whichever page of the list that is. */
function initials(all: Page[], { key }: Paging, wiki: PluginWiki): Node {
  const starts = new Map<string, number>();
  all.forEach((page, at) => void starts.set(initialOf(page), starts.get(initialOf(page)) ?? at));
  const links = [...starts].slice(0, 100).map(([initial, at]) => link(wiki.addressWith({ [key]: at }), initial));
  return styled('p', 'initials', ...joined(links, ' '));
}

export function showPageList(source: PageList, args: ListArguments, wiki: PluginWiki): Node[] {
  const pages = filtered(source, args, wiki);
  const paging = pagingFor(args.limit, wiki);
  const shown = sorted(pages, source, args, wiki, paging);
  const caption = args.noheader
    ? undefined
    : (source.caption?.(pages.length) ?? wiki.t('{count} pages', { count: pages.length }));
  const nodes = caption ? [styled('p', 'quiet', caption)] : [];
  if (wiki.incomplete)
    nodes.push(styled('p', 'notice', wiki.t('The index is still being built, so this may be incomplete.')));
  if (args.azhead > 1)
    nodes.push(initials(sorted(pages, source, args, wiki, { offset: 0, limit: pages.length }), paging, wiki));
  const links = args.paging === 'none' ? [] : pager(paging, { total: pages.length }, wiki);
  if (args.paging === 'top') nodes.push(...links);

  const groups = new Map<string, Page[]>();
  for (const page of shown) {
    const initial = args.azhead ? initialOf(page) : '';
    groups.set(initial, [...(groups.get(initial) ?? []), page]);
  }
  for (const [initial, group] of groups) {
    if (initial) nodes.push(styled('p', 'initial', initial));
    nodes.push(body(group, source, args, wiki, paging.offset + shown.indexOf(group[0] as Page)));
  }
  return args.paging === 'top' ? nodes : [...nodes, ...links];
}
