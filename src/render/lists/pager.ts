import { element, type Node } from '../../markup/tree.js';
import { Refusal } from '../../pages/refusal.js';
import type { Window } from '../../runtime/collections.js';
import { link, nodesOf, styled } from '../nodes.js';
import type { PluginWiki } from '../plugin-wiki.js';

const MAX_ROWS = 1000;

export interface Paging extends Window {
  /** The key of the query that moves this list. */
  key: string;
}

/** Reads `n` or `start,n`. Zero, as in PhpWiki, means as many as may be shown. */
export function parseLimit(written: string): Window {
  const match = /^(?:(\d+) *, *)?(\d+)$/.exec(written.trim());
  if (!match) throw new Refusal('invalid', '“limit” must be a number, or a start and a number such as 20,10.');
  return { offset: Number(match[1] ?? 0), limit: Math.min(Number(match[2]) || MAX_ROWS, MAX_ROWS) };
}

/** The stretch of a list to show: where the reader has paged to, or else where the call starts it. */
export function pagingFor(limit: string, wiki: PluginWiki): Paging {
  const window = parseLimit(limit);
  const { key, offset } = wiki.paging();
  return { key, offset: offset ?? window.offset, limit: window.limit };
}

/** Links to the previous and the next stretch, if there is either. A list of unknown length says only whether it goes on. */
export function pager(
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
  const content = nodesOf([
    offset > 0 && link(wiki.addressWith({ [key]: Math.max(0, offset - limit) }), t('Previous')),
    range && styled('span', 'quiet', t('{from}–{to} of {count}', range)),
    more && link(wiki.addressWith({ [key]: offset + limit }), t('Next')),
  ]);
  return [element('p', { class: 'pager' }, content)];
}
