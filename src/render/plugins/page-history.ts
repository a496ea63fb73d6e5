import { element, type Node } from '../../markup/tree.js';
import { actionBadge, byline } from '../lists/authorship.js';
import { pager, pagingFor } from '../lists/pager.js';
import { button, form, joined, link, list, styled } from '../nodes.js';
import { definePlugin } from '../plugin.js';

export const PageHistory = definePlugin({
  name: 'PageHistory',
  description: 'Lists the revisions of a page, with a form to compare any two.',
  args: {
    page: { type: 'page', description: 'The page' },
    limit: { type: 'text', description: 'How many to show, or a start and how many', default: 50 },
  },
  async run({ page, limit }, wiki) {
    const { t, urls } = wiki;
    const paging = pagingFor(limit, wiki);
    const { total, revisions } = await wiki.history(page, paging);
    const name = revisions[0]?.now.name ?? page;
    const items = revisions.map((revision, at) => {
      const { version, action, summary } = revision;
      const choice = (field: string, label: string, checked: boolean): Node =>
        element('input', {
          type: 'radio',
          name: field,
          value: String(version),
          checked: checked ? '' : undefined,
          'aria-label': label,
        });
      const title = t('Revision {version}', { version });
      const links = [
        action === 'deleted' ? title : link(urls.page(name, { version }), title),
        actionBadge(revision, wiki),
      ];
      const choices = [
        choice('from', t('Compare from revision {version}', { version }), at === 1),
        choice('to', t('Compare to revision {version}', { version }), at === 0),
      ];
      return [
        total > 1 && styled('span', 'choices', ...choices),
        styled('p', 'changed-files', ...joined(links, ' ')),
        summary && styled('p', 'summary', summary),
        byline(revision, wiki),
      ];
    });
    const compare = total > 1 && button(t('Compare the selected revisions'));
    return [
      form(urls.page(name, { action: 'diff' }), 'timeline', compare, list(items)),
      ...pager(paging, { total }, wiki),
    ];
  },
});
