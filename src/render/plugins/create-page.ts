import { noSuchPage } from '../../wiki/read/view.js';
import { button, form, input } from '../nodes.js';
import { definePlugin } from '../plugin.js';

export const CreatePage = definePlugin({
  name: 'CreatePage',
  description: 'Asks for a name and opens the editor on a new page, filled from a template.',
  args: {
    s: { type: 'text', description: 'The name to suggest' },
    template: { type: 'text', description: 'The page to start from' },
    vars: { type: 'text', description: 'Values for its %%variables%%, as a=1&b=2' },
    prefix: { type: 'text', description: 'What to put before the name, such as Minutes/' },
    label: { type: 'text', description: 'The words on the button' },
  },
  run({ s, template, vars, prefix, label }, wiki) {
    const { t, urls } = wiki;
    if (template && !wiki.template(template)) throw noSuchPage(template);
    return [
      form(
        urls.route('/new', { template, vars, prefix }),
        'inline-form',
        input('name', t('Name of the page'), s),
        button(label || t('Create')),
      ),
    ];
  },
});
