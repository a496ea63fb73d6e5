import { formatSize } from '../../pages/settings.js';
import { nodesOf, time } from '../nodes.js';
import type { Column, Page } from '../plugin.js';
import type { PluginWiki } from '../plugin-wiki.js';

/** PhpWiki's names for sets of columns. */
const SETS: Record<string, string> = {
  some: 'pagename,mtime,author',
  most: 'pagename,mtime,author,hits',
  all: 'pagename,mtime,hits,summary,version,author,creator,owner,size,locked',
};

export const ownerOf = (page: Page, wiki: PluginWiki): string | undefined =>
  page.meta.owner ?? wiki.details(page)?.creator;

/** A front-matter value as text. The key's case does not matter. */
export function metaValue({ meta }: Page, key: string): string | number | undefined {
  const own = Object.keys(meta).find((written) => written.toLowerCase() === key.toLowerCase());
  const value = own === undefined ? undefined : meta[own];
  if (value === undefined || value === null || typeof value === 'number') return value ?? undefined;
  return Array.isArray(value) ? value.join(', ') : typeof value === 'object' ? JSON.stringify(value) : String(value);
}

const COLUMNS: Record<string, (wiki: PluginWiki) => Column> = {
  pagename: (wiki) => ({ label: wiki.t('Page'), value: (page) => page.name, show: (page) => [wiki.link(page)] }),
  mtime: (wiki) => ({
    label: wiki.t('Last changed'),
    value: (page) => wiki.details(page)?.modified,
    show(page) {
      const seconds = wiki.details(page)?.modified;
      return seconds === undefined ? [] : [time(new Date(seconds * 1000), wiki.locale)];
    },
  }),
  hits: (wiki) => ({ label: wiki.t('Views'), value: wiki.hits() }),
  rating: (wiki) => ({ label: wiki.t('Rating'), value: wiki.ratings() }),
  summary: (wiki) => ({ label: wiki.t('Summary'), value: (page) => wiki.details(page)?.summary }),
  version: (wiki) => ({ label: wiki.t('Revision'), value: (page) => wiki.details(page)?.version }),
  author: (wiki) => ({ label: wiki.t('Author'), value: (page) => wiki.details(page)?.author }),
  creator: (wiki) => ({ label: wiki.t('Creator'), value: (page) => wiki.details(page)?.creator }),
  owner: (wiki) => ({ label: wiki.t('Owner'), value: (page) => ownerOf(page, wiki) }),
  size: (wiki) => ({
    label: wiki.t('Size'),
    value: (page) => page.size,
    show: (page) => nodesOf([formatSize(page.size)]),
  }),
  locked: (wiki) => ({ label: wiki.t('Locked'), value: (page) => (page.meta.locked ? wiki.t('Locked') : undefined) }),
};

/** A plugin's own column, a standard one, or else a key of the front matter. */
export function columnCalled(key: string, own: Record<string, Column> = {}, wiki: PluginWiki): Column {
  const found = Object.hasOwn(own, key) ? own[key] : Object.hasOwn(COLUMNS, key) ? COLUMNS[key]?.(wiki) : undefined;
  return found ?? { label: key, value: (page) => metaValue(page, key) };
}

/** The keys that `info` asks for. The page's name is always among them. */
export function columnKeys(info: string): string[] {
  const keys = info
    .split(',')
    .flatMap((key) => (Object.hasOwn(SETS, key.trim()) ? (SETS[key.trim()] ?? '').split(',') : [key.trim()]));
  return [...new Set([...(keys.includes('pagename') ? [] : ['pagename']), ...keys.filter(Boolean)])].slice(0, 20);
}
