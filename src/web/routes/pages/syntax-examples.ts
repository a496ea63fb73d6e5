import { convert, writablePageFormats } from '../../../pages/conversion.js';
import type { Locale } from '../../../render/locale.js';

/**
 * Returns the cheat sheet shown beside the editor. The examples are Markdown, converted to `format`; any that do not
 * convert losslessly to one line are left out.
 */
export function syntaxExamples(format: string, { t }: Locale): [label: string, example: string][] {
  const examples: [string, string][] = [
    [t('Heading'), '## text'],
    [t('Bold'), '**text**'],
    [t('Italic'), '_text_'],
    [t('Code'), '`text`'],
    [t('Link'), '[[Page|text]]'],
    [t('Web link'), '[text](https://example.org)'],
    [t('Picture'), '![[map.png]]'],
    [t('List'), '- text'],
    [t('Task'), '- [ ] text'],
    [t('Note'), '> [!NOTE]'],
    [t('Formula'), '$E = mc^2$'],
    [t('Template'), '{{Name|a=b}}'],
  ];
  if (format === 'markdown') return examples;
  if (!writablePageFormats().includes(format)) return [];
  return examples.flatMap(([label, example]): [string, string][] => {
    const { text, losses } = convert(example, { from: 'markdown', to: format });
    return losses.length === 0 && !text.trim().includes('\n') ? [[label, text.trimEnd()]] : [];
  });
}
