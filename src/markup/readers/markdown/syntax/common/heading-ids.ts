import type { MarkdownIt } from 'markdown-it';
import { type AttributeList, parseAttributes } from '../../rules/attribute-list.js';
import type { SyntaxExtension } from '../extension.js';

/** MDX needs the brace escaped or the id in a comment. `${#name}` is a shell's length. */
const TRAILING_BRACES = /(?<![$\\{])\\?\{(?:\/\* *(#[^\s{}*]+) *\*\/|([^{}]+))\}$/;
const CLOSING_HASHES = /\s#+$/;

type Filter = (list: AttributeList) => boolean;

/** Bare words are refused, so that a heading about `{#each items}` stays as it is. */
const isHeadingId: Filter = ({ id, flags }) => id !== undefined && flags.length === 0;

/** Splits a heading's source from the attributes that end it. Returns `undefined` if it has none that `accepts`. */
export function splitHeading(source: string, accepts = isHeadingId): { title: string; id?: string } | undefined {
  const match = source.endsWith('}') ? TRAILING_BRACES.exec(source) : null;
  const list = match && parseAttributes(match[1] ?? match[2] ?? '');
  if (!match || !list || !accepts(list)) return undefined;
  const title = source.slice(0, match.index).trimEnd().replace(CLOSING_HASHES, '').trimEnd();
  return title === '' ? undefined : { title, id: list.id };
}

/** Adds a rule that takes the attributes off the end of each heading, and keeps their id. */
export function addHeadingRule(parser: MarkdownIt, name: string, accepts?: Filter): void {
  parser.core.ruler.before('inline', name, ({ tokens }) => {
    for (let at = 0; at < tokens.length; at++) {
      const inline = tokens[at]?.type === 'heading_open' ? tokens[at + 1] : undefined;
      const parts = inline && splitHeading(inline.content, accepts);
      if (!inline || !parts) continue;
      inline.content = parts.title;
      if (parts.id) tokens[at]?.attrSet('id', parts.id);
    }
  });
}

/** `## Honey {#sweet}`, also with classes, and in the two spellings that MDX allows. */
export const headingIds: SyntaxExtension = { addRules: (parser) => addHeadingRule(parser, 'heading_ids') };
