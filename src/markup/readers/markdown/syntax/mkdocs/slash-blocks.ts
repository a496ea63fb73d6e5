import { findClosingRun, readDedented, readUnwrapped } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, type BlockStart, indentOf, lineText } from '../../rules/block-rule.js';
import { pushAlert, pushHtml, pushTab } from '../../rules/block-tokens.js';
import { pushEdit } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

interface Block {
  start: BlockStart;
  name: string;
  /** What follows the bar. */
  title?: string;
  options: Map<string, string>;
  /** Reads the body, and returns the line after the block. */
  readBody(): number;
}

const OPENER = /^\/{3,} *([a-z][\w-]*) *(?:\|(.*))?$/i;
const OPTION = /^([\w-]+):(?: +(.*))?$/;

const isOn = ({ options }: Block, name: string): boolean => options.get(name)?.toLowerCase() === 'true';

function readAlert({ start, name, title, options, readBody }: Block, fold?: 'open' | 'closed'): number {
  return pushAlert(start, { name: options.get('type') ?? name.replace('admonition', 'note'), title, fold }, readBody);
}

/** A caption belongs to the block before it. */
function readCaption({ start: { state, first }, readBody }: Block): number {
  pushEdit(state, (siblings) => {
    const at = siblings.at(-1)?.type === 'html' ? siblings.length : -1;
    siblings.splice(at, 0, { type: 'html', value: '<figure>', block: true, line: first + 1 });
  });
  pushHtml(state, first, '<figcaption>');
  const next = readUnwrapped(state, readBody);
  pushHtml(state, next - 1, '</figcaption></figure>');
  return next;
}

const readPlain = ({ start, readBody }: Block): number => readUnwrapped(start.state, readBody);

/** Any other name is a kind of admonition that the site has declared. */
const READERS = new Map<string, (block: Block) => number>(
  Object.entries({
    details: (block: Block) => readAlert(block, isOn(block, 'open') ? 'open' : 'closed'),
    tab: (block: Block) => pushTab(block.start, block.title ?? '', isOn(block, 'new'), block.readBody),
    caption: readCaption,
    'figure-caption': readCaption,
    'table-caption': readCaption,
    html: readPlain,
    define: readPlain,
  }),
);

/** Options are YAML that is indented directly under the opener. Returns them with the line after them. */
function takeOptions({ state, first }: BlockStart, end: number): [Map<string, string>, number] {
  const options = new Map<string, string>();
  let line = first + 1;
  for (; line < end && !state.isEmpty(line) && indentOf(state, line) >= indentOf(state, first) + 4; line++) {
    const [, name, value = ''] = OPTION.exec(lineText(state, line)) ?? [];
    if (name) options.set(name, value.replace(/^["']|["']$/g, ''));
    else if (options.size === 0) break;
  }
  return [options, line];
}

const SLASH_BLOCK: BlockRule = {
  name: 'slash_block',
  markers: '/',
  match(start) {
    const [, name, argument] = OPENER.exec(start.text) ?? [];
    if (!name) return undefined;
    return () => {
      const { end, next } = findClosingRun(start, (text) => OPENER.test(text));
      const [options, bodyStart] = takeOptions(start, end);
      const readBody = (): number => {
        readDedented(start.state, bodyStart, end, indentOf(start.state, start.first));
        return next;
      };
      return (READERS.get(name) ?? readAlert)({ start, name, title: argument?.trim() || undefined, options, readBody });
    };
  },
};

/** PyMdown's blocks, from `/// note | Title` to `///`. */
export const slashBlocks: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, SLASH_BLOCK) };
