import { noSuchPage } from '../../wiki/read/view.js';
import { parseVariables } from '../arguments.js';
import { definePlugin } from '../plugin.js';
import { PART_ARGUMENTS } from './include-page.js';

export const Template = definePlugin({
  name: 'Template',
  description: 'Shows a page with its %%variables%% filled in. {{Name|a=b}} is the short form.',
  args: {
    page: {
      type: 'text',
      description: 'The template: Template:Name, Template/Name or Name, whichever exists first',
      required: true,
    },
    vars: { type: 'text', description: 'The values, as a=1&b=2' },
    ...PART_ARGUMENTS,
  },
  run({ page: name, vars, rev, section, sectionhead }, wiki) {
    const page = wiki.template(name);
    if (!page) throw noSuchPage(name);
    return wiki.include(
      page,
      { version: rev, section, sectionHead: sectionhead, variables: parseVariables(vars) },
      'vars',
    );
  },
});
