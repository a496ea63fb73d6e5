import type { Node } from '../../markup/tree.js';
import { joinContent, link, styled, time } from '../nodes.js';
import type { PluginWiki } from '../plugin.js';
import type { Authorship, ChangedFile } from '../plugin-data.js';

/** Renders who made a change and when, with a link to its commit. */
export function renderByline(
  { author, pushedBy, date, commit, minor }: Authorship,
  { urls, locale, t }: PluginWiki,
): Node {
  const parts = [
    link(urls.route('/changes', { author }), author || '?'),
    pushedBy && t('pushed by {name}', { name: pushedBy }),
    time(date, locale),
    link(urls.route(`/commit/${commit}`), commit.slice(0, 7), 'commit-id'),
    minor && t('minor'),
  ];
  return styled('p', 'byline', ...joinContent(parts, ' · '));
}

/** Renders what happened to a file, as a link to the page's diff or the file's details. */
export function renderActionBadge({ action, version, from = '', now }: ChangedFile, { urls, t }: PluginWiki): Node {
  const labels = {
    created: t('new'),
    edited: t('changes'),
    renamed: t('renamed from {name}', { name: from }),
    deleted: t('deleted'),
  };
  if (now.kind === 'review') return link(urls.about(now), t('review'), 'badge');
  const address = now.kind === 'page' ? urls.page(now.name, { action: 'diff', to: version }) : urls.about(now);
  return link(address, labels[action], `badge badge-${action}`);
}
