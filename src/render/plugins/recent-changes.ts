import type { Node } from '../../markup/tree.js';
import { renderActionBadge, renderByline } from '../lists/authorship.js';
import { renderPager, resolvePaging } from '../lists/pager.js';
import { type Content, joinContent, link, list, styled } from '../nodes.js';
import { definePlugin, type PluginWiki } from '../plugin.js';
import type { ChangedFile, ChangeSet } from '../plugin-data.js';

const DAY_MS = 24 * 3600_000;

const renderChangedFile = (file: ChangedFile, wiki: PluginWiki): Node =>
  styled('span', 'changed-file', link(wiki.urls.about(file.now), file.name), ' ', renderActionBadge(file, wiki));

function renderChange(change: ChangeSet, wiki: PluginWiki): Content[] {
  const { files, fileCount, commit, summary } = change;
  const count = fileCount - files.length;
  const rest = count > 0 && link(wiki.urls.route(`/commit/${commit}`), wiki.t('and {count} more', { count }), 'quiet');
  return [
    styled('p', 'changed-files', ...joinContent([...files.map((file) => renderChangedFile(file, wiki)), rest], ' ')),
    summary && styled('p', 'summary', summary),
    renderByline(change, wiki),
  ];
}

export const RecentChanges = definePlugin({
  name: 'RecentChanges',
  description: 'Lists the latest changes, newest first.',
  args: {
    limit: { type: 'text', description: 'How many to show, or a start and how many', default: 50 },
    days: { type: 'number', description: 'Only those of so many days' },
    author: { type: 'text', description: 'Only those by this person; [] is the reader' },
    folder: { type: 'text', description: 'Only those to this page and what is under it' },
    show_minor: { type: 'boolean', description: 'Show minor edits', default: true },
    show_major: { type: 'boolean', description: 'Show the other edits', default: true },
    brief: { type: 'boolean', description: 'Show only the names of the pages, as suits a sidebar' },
  },
  async run(args, wiki) {
    const { t } = wiki;
    const author = args.author === '[]' ? wiki.reader : args.author;
    if (author === undefined) return [styled('p', 'quiet', t('Sign in to see your own changes.'))];
    const since = args.days > 0 ? new Date(wiki.now().getTime() - args.days * DAY_MS) : undefined;
    const paging = resolvePaging(args.limit, wiki);
    const { changes, more } = await wiki.changes(
      { author, since, folder: args.folder, minor: args.show_minor, major: args.show_major },
      paging,
    );
    if (args.brief || wiki.wantsPages) {
      const names = new Set(
        changes.flatMap(({ files }) =>
          files.filter(({ now }) => now.exists && now.kind === 'page').map(({ now }) => now.name),
        ),
      );
      const pages = [...names].slice(0, paging.limit).flatMap((name) => wiki.page(name) ?? []);
      return wiki.wantsPages ? { pages, ranked: true } : [list(pages.map((page) => [wiki.link(page)]))];
    }
    if (changes.length === 0) return [styled('p', 'quiet', t('No changes.'))];
    return [
      styled('div', 'timeline', list(changes.map((change) => renderChange(change, wiki)))),
      ...renderPager(paging, { more }, wiki),
    ];
  },
});
