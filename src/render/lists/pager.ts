import { element, type Node } from '../../markup/tree.js';
import { Refusal } from '../../pages/refusal.js';
import type { Window } from '../../runtime/collections.js';
import { link, styled, toNodes } from '../nodes.js';
import type { PluginWiki } from '../plugin.js';

const MAX_ROWS = 1000;

export interface Paging extends Window {
  /** The query parameter that holds this list's offset. */
  key: string;
}

/** Parses `n` or `start,n`, or throws a `Refusal`. As in PhpWiki, zero means the maximum. */
export function parseLimit(source: string): Window {
  const match = /^(?:(\d+) *, *)?(\d+)$/.exec(source.trim());
  if (!match) throw new Refusal('invalid', '“limit” must be a number, or a start and a number such as 20,10.');
  return { offset: Number(match[1] ?? 0), limit: Math.min(Number(match[2]) || MAX_ROWS, MAX_ROWS) };
}

/** Returns the range of a list to show. The offset comes from the URL's query, or else from `limit`. */
export function resolvePaging(limit: string, wiki: PluginWiki): Paging {
  const window = parseLimit(limit);
  const { key, offset } = wiki.paging();
  return { key, offset: offset ?? window.offset, limit: window.limit };
}

/** Renders the Previous and Next links, or no nodes if neither applies. Pass `more` for a list of unknown length. */
export function renderPager(
  { key, offset, limit }: Paging,
  extent: { total: number } | { more: boolean },
  wiki: PluginWiki,
): Node[] {
  const { t } = wiki;
  const more = 'total' in extent ? offset + limit < extent.total : extent.more;
  if (offset === 0 && !more) return [];
  const range = 'total' in extent && {
    from: Math.min(offset + 1, extent.total),
    to: Math.min(offset + limit, extent.total),
    count: extent.total,
  };
  const content = toNodes([
    offset > 0 && link(wiki.addressWith({ [key]: Math.max(0, offset - limit) }), t('Previous')),
    range && styled('span', 'quiet', t('{from}–{to} of {count}', range)),
    more && link(wiki.addressWith({ [key]: offset + limit }), t('Next')),
  ]);
  return [element('p', { class: 'pager' }, content)];
}
