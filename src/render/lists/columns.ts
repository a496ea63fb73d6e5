import { formatSize } from '../../pages/settings.js';
import { time, toNodes } from '../nodes.js';
import type { Column, Page, PluginWiki } from '../plugin.js';

/** PhpWiki's names for sets of columns. */
const COLUMN_SETS: Record<string, string> = {
  some: 'pagename,mtime,author',
  most: 'pagename,mtime,author,hits',
  all: 'pagename,mtime,hits,summary,version,author,creator,owner,size,locked',
};

export const ownerOf = (page: Page, wiki: PluginWiki): string | undefined =>
  page.meta.owner ?? wiki.details(page)?.creator;

/** Returns a front-matter value as a number or text, or `undefined` if it is not set. Ignores the key's case. */
export function metaValue({ meta }: Page, key: string): string | number | undefined {
  const actualKey = Object.keys(meta).find((candidate) => candidate.toLowerCase() === key.toLowerCase());
  const value = actualKey === undefined ? undefined : meta[actualKey];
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
    show: (page) => toNodes([formatSize(page.size)]),
  }),
  locked: (wiki) => ({ label: wiki.t('Locked'), value: (page) => (page.meta.locked ? wiki.t('Locked') : undefined) }),
};

/** Returns the plugin's column with this key, or else the standard one, or else one that shows front matter. */
export function getColumn(key: string, pluginColumns: Record<string, Column> = {}, wiki: PluginWiki): Column {
  const found = Object.hasOwn(pluginColumns, key)
    ? pluginColumns[key]
    : Object.hasOwn(COLUMNS, key)
      ? COLUMNS[key]?.(wiki)
      : undefined;
  return found ?? { label: key, value: (page) => metaValue(page, key) };
}

/** Returns the column keys in an `info` argument, with sets expanded. Adds `pagename` if it is missing. */
export function parseColumnKeys(info: string): string[] {
  const keys = info
    .split(',')
    .flatMap((key) =>
      Object.hasOwn(COLUMN_SETS, key.trim()) ? (COLUMN_SETS[key.trim()] ?? '').split(',') : [key.trim()],
    );
  return [...new Set([...(keys.includes('pagename') ? [] : ['pagename']), ...keys.filter(Boolean)])].slice(0, 20);
}
