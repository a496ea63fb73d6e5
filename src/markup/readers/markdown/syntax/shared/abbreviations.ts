import type { StateCore, Token } from 'markdown-it';
import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import type { SyntaxExtension } from '../extension.js';

const DEFINITION = /^\*\[([^[\]]{1,100})\] ?:(.*)$/;
/** These bound the time of the search, and how much the page grows. */
const MAX_TERMS = 300;
const MAX_USES = 2000;
const MAX_TITLE_LENGTH = 500;

type Titles = Map<string, string>;

const ABBREVIATION: BlockRule = {
  name: 'abbreviation',
  markers: '*',
  match({ state, first, text }) {
    const [, term, title = ''] = DEFINITION.exec(text) ?? [];
    if (!term?.trim()) return undefined;
    return () => {
      state.env.abbreviations ??= new Map();
      const titles = state.env.abbreviations as Titles;
      if (titles.size < MAX_TERMS) titles.set(term.trim(), title.trim().slice(0, MAX_TITLE_LENGTH));
      return first + 1;
    };
  },
};

function markUses(state: StateCore): void {
  const titles = state.env.abbreviations as Titles | undefined;
  if (!titles) return;
  const { escapeRE, escapeHtml } = state.md.utils;
  const terms = [...titles.keys()].sort((a, b) => b.length - a.length).map(escapeRE);
  const pattern = new RegExp(`(?<![\\w\\u00c0-\\u052f])(${terms.join('|')})(?![\\w\\u00c0-\\u052f])`);
  const create = (type: string, content: string): Token => Object.assign(new state.Token(type, '', 0), { content });
  let uses = 0;
  const mark = (part: string, at: number): Token[] => {
    const title = at % 2 === 1 && uses++ < MAX_USES ? titles.get(part) : undefined;
    if (!title) return [create('text', part)];
    return [
      create('html_inline', `<abbr title="${escapeHtml(title)}">`),
      create('text', part),
      create('html_inline', '</abbr>'),
    ];
  };
  for (const block of state.tokens)
    block.children &&= block.children.flatMap((token) =>
      token.type === 'text' && uses < MAX_USES ? token.content.split(pattern).flatMap(mark) : token,
    );
}

/** `*[HTML]: Hypertext Markup Language` explains a term wherever the page uses it. */
export const abbreviations: SyntaxExtension = {
  addRules(parser) {
    addBlockRule(parser, ABBREVIATION);
    parser.core.ruler.push('abbreviations', markUses);
  },
};
