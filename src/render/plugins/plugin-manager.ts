import type { Node } from '../../markup/tree.js';
import { compareText } from '../../pages/names.js';
import { heading, paragraph, table, toNodes } from '../nodes.js';
import { type Arguments, definePlugin, LIST_ARGUMENTS, type PluginWiki } from '../plugin.js';

function renderArgumentTable(declared: Arguments, { t }: PluginWiki): Node | false {
  const rows = Object.entries(declared).map(([name, { description, choices, required, default: value }]) => [
    [{ type: 'inlineCode', value: name } as Node],
    [choices ? `${description}: ${choices.join(', ')}` : description],
    [required ? t('required') : String(value ?? '')],
  ]);
  return rows.length > 0 && table([t('Argument'), t('Meaning'), t('Default')], rows);
}

export const PluginManager = definePlugin({
  name: 'PluginManager',
  description: 'Describes every plugin and its arguments.',
  args: {},
  run(_args, wiki) {
    const { t } = wiki;
    const sections = wiki.plugins
      .toSorted((a, b) => compareText(a.name, b.name))
      .flatMap(({ name, description, args, list }) => [
        heading(2, name),
        paragraph(description, list && ` ${t('It takes the arguments of page lists too.')}`),
        renderArgumentTable(args, wiki),
      ]);
    return toNodes([...sections, heading(2, t('Page lists')), renderArgumentTable(LIST_ARGUMENTS, wiki)]);
  },
});
