/** Admonitions that plugins of mdBook and Obsidian write as code fences, with Markdown inside. */
import type { Alert } from '../../../../tree.js';
import { buildAlert, defaultAlertTitle } from '../../../constructs.js';
import { findAttribute } from '../../../raw-html/elements.js';
import { addDelimitedBlock, type DelimitedBlock } from '../../delimited-block.js';
import type { SyntaxExtension } from '../extension.js';

const ADMONISH = /^(`{3,}|~{3,}) ?admonish(?![\w-])\s*(?:([\w-]+)(?![\w=-]| =))?(.*)$/s;
const AD_FENCE = /^(`{3,}|~{3,}) ?ad-([\w-]+)$/;
const AD_OPTION = /^(title|collapse|icon|color):(.*)$/s;

function buildBlock(fence: string, name: string, title: string | undefined, fold: Alert['fold']): DelimitedBlock {
  return {
    node: { ...buildAlert(name, [], { fold }), children: [] },
    title: title || defaultAlertTitle(name),
    closes: (line) => line.startsWith(fence) && line.replaceAll(fence.charAt(0), '') === '',
  };
}

function openAdmonish(line: string): DelimitedBlock | undefined {
  const [, fence, name = 'note', options = ''] = ADMONISH.exec(line) ?? [];
  if (!fence) return undefined;
  const attributes = options.replaceAll('\\"', '&quot;');
  const title = findAttribute(attributes, 'title') ?? /^\s*"([^"]*)"/.exec(attributes)?.[1];
  const isCollapsible = findAttribute(attributes, 'collapsible')?.startsWith('true');
  return buildBlock(fence, name, title, isCollapsible ? 'closed' : undefined);
}

function openAdFence(line: string, peek: (ahead: number) => string): DelimitedBlock | undefined {
  const [, fence, name = ''] = AD_FENCE.exec(line) ?? [];
  if (!fence) return undefined;
  const options = new Map<string, string>();
  for (;;) {
    const [, key, value = ''] = AD_OPTION.exec(peek(options.size + 1)) ?? [];
    if (!key || options.has(key)) break;
    options.set(key, value.trim());
  }
  const collapse = options.get('collapse') ?? 'none';
  const fold = collapse === 'none' ? undefined : collapse === 'open' ? 'open' : 'closed';
  return { ...buildBlock(fence, name, options.get('title'), fold), optionLines: options.size };
}

/** mdbook-admonish's `admonish tip title="…"` fences, and the `ad-tip` fences of Obsidian's Admonition plugin. */
export const admonitionFences: SyntaxExtension = {
  addRules: (parser) =>
    addDelimitedBlock(parser, 'admonition_fence', (line, peek) => openAdmonish(line) ?? openAdFence(line, peek)),
};
