import { element, type Node } from '../../markup/tree.js';
import { renderActionBadge, renderByline } from '../lists/authorship.js';
import { renderPager, resolvePaging } from '../lists/pager.js';
import { button, form, joinContent, link, list, styled } from '../nodes.js';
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
    const paging = resolvePaging(limit, wiki);
    const { total, revisions } = await wiki.history(page, paging);
    const name = revisions[0]?.now.name ?? page;
    const items = revisions.map((revision, index) => {
      const { version, action, summary } = revision;
      const radioButton = (field: string, label: string, checked: boolean): Node =>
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
        renderActionBadge(revision, wiki),
      ];
      const choices = [
        radioButton('from', t('Compare from revision {version}', { version }), index === 1),
        radioButton('to', t('Compare to revision {version}', { version }), index === 0),
      ];
      return [
        total > 1 && styled('span', 'choices', ...choices),
        styled('p', 'changed-files', ...joinContent(links, ' ')),
        summary && styled('p', 'summary', summary),
        renderByline(revision, wiki),
      ];
    });
    const compare = total > 1 && button(t('Compare the selected revisions'));
    return [
      form(urls.page(name, { action: 'diff' }), 'timeline', compare, list(items)),
      ...renderPager(paging, { total }, wiki),
    ];
  },
});
