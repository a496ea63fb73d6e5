/** Admonitions that plugins of mdBook and Obsidian write as code fences, with Markdown inside. */
import { findAttribute } from '../../../raw-html/elements.js';
import { closesFence, findClosingLine, readFencedBody } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, type BlockStart, lineText } from '../../rules/block-rule.js';
import { type AlertHead, pushAlert } from '../../rules/block-tokens.js';
import type { SyntaxExtension } from '../extension.js';

const ADMONISH = /^(`{3,}|~{3,}) ?admonish(?![\w-])\s*(?:([\w-]+)(?![\w=-]| =))?(.*)$/s;
const AD_FENCE = /^(`{3,}|~{3,}) ?ad-([\w-]+)$/;
const AD_OPTION = /^(title|collapse|icon|color):(.*)$/s;

interface Opener extends AlertHead {
  fence: string;
  /** How many lines after the first are options. */
  optionLines: number;
}

function parseAdmonish({ text }: BlockStart): Opener | undefined {
  const [, fence, name = 'note', options = ''] = ADMONISH.exec(text) ?? [];
  if (!fence) return undefined;
  const attributes = options.replaceAll('\\"', '&quot;');
  const title = (findAttribute(attributes, 'title') ?? /^\s*"([^"]*)"/.exec(attributes)?.[1]) || undefined;
  const fold = findAttribute(attributes, 'collapsible')?.startsWith('true') ? 'closed' : undefined;
  return { fence, name, title, fold, optionLines: 0 };
}

function parseAdFence({ state, first, end, text }: BlockStart): Opener | undefined {
  const [, fence, name = ''] = AD_FENCE.exec(text) ?? [];
  if (!fence) return undefined;
  const options = new Map<string, string>();
  for (let line = first + 1; line < end; line++) {
    const [, key, value = ''] = AD_OPTION.exec(lineText(state, line)) ?? [];
    if (!key || options.has(key)) break;
    options.set(key, value.trim());
  }
  const collapse = options.get('collapse') ?? 'none';
  const fold = collapse === 'none' ? undefined : collapse === 'open' ? 'open' : 'closed';
  return { fence, name, title: options.get('title') || undefined, fold, optionLines: options.size };
}

const ADMONITION_FENCE: BlockRule = {
  name: 'admonition_fence',
  markers: '`~',
  match(start) {
    const opener = parseAdmonish(start) ?? parseAdFence(start);
    if (!opener) return undefined;
    return () => {
      const end = findClosingLine(start, (line) => closesFence(line, opener.fence));
      return pushAlert(start, opener, () => readFencedBody(start, end, start.first + 1 + opener.optionLines));
    };
  },
};

/** mdbook-admonish's `admonish tip title="…"` fences, and the `ad-tip` fences of Obsidian's Admonition plugin. */
export const admonitionFences: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, ADMONITION_FENCE) };
