import { type Include, type Node, type ParentNode, type Root, text } from '../../../../tree.js';
import { rewrite } from '../../../../walk.js';
import { type Match, matchAt } from '../../../calls.js';
import { isBlankText } from '../../../node-lists.js';
import { findAttribute } from '../../../raw-html/elements.js';
import { type BodyEnd, findCloser, readFencedBody, readUnwrapped } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, type BlockStart } from '../../rules/block-rule.js';
import { pushTab } from '../../rules/block-tokens.js';
import { readEmbeddedDirectives } from '../../rules/embedded-directives.js';
import { nodeRule, pushEdit } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const DIRECTIVE = /(\\)?\{\{\s{0,20}#([\w-]+)(\s(?:(?!\{\{)[^}]){0,2000})?\}\}/y;
const DIRECTIVES = new RegExp(DIRECTIVE, 'g');
const INCLUDES = new Set(['include', 'rustdoc_include', 'playground', 'playpen']);
const PLAYGROUND = /^\{\{\s*#play/;

/** Reads `file`, `file:2`, `file:2:10`, `file::10`, `file:2:` and `file:anchor`. */
function toInclude(target: string, source: string): Include {
  const [url = '', first = '', last] = target.split(':');
  if (/\D/.test(first)) return { type: 'include', url, source, regions: [first] };
  if (!first && !last) return { type: 'include', url, source };
  return { type: 'include', url, source, lines: [[Number(first) || 1, Number(last ?? first) || -1]] };
}

function readDirective([source, backslash, name = '', args = '']: RegExpExecArray): Node {
  if (backslash) return text(source.slice(1));
  const [target] = args.trim().split(/\s/);
  if (target && INCLUDES.has(name)) return toInclude(target, source);
  return { type: 'unknown', name: `{{#${name}}}`, children: name === 'title' ? [text(args.trim())] : [] };
}

function matchDirective(source: string, offset: number): Match<Node> | undefined {
  const match = source[offset] === '{' || source[offset] === '\\' ? matchAt(DIRECTIVE, source, offset) : null;
  return match ? { node: readDirective(match), end: offset + match[0].length } : undefined;
}

/** Returns the directive that is alone on a line. */
function readLine(line: string): { name: string; args: string } | undefined {
  const match = line.startsWith('{{') ? matchAt(DIRECTIVE, line, 0) : null;
  return match?.[0] === line ? { name: match[2] ?? '', args: match[3] ?? '' } : undefined;
}

function findEndTag(start: BlockStart, name: string): BodyEnd {
  let depth = 1;
  return findCloser(start, (line) => {
    const inner = readLine(line)?.name;
    depth += inner === name ? 1 : inner === `end${name}` ? -1 : 0;
    return depth === 0;
  });
}

const TABS: BlockRule = {
  name: 'mdbook_tabs',
  markers: '{',
  match(start) {
    const { name, args = '' } = readLine(start.text) ?? {};
    if (name !== 'tabs' && name !== 'tab') return undefined;
    const readBody = (): number => readFencedBody(start, findEndTag(start, name));
    if (name === 'tabs')
      return () => {
        // An edit that changes nothing ends the group before this one.
        pushEdit(start.state, () => {});
        return readUnwrapped(start.state, readBody);
      };
    return () => pushTab(start, findAttribute(args, 'name') || 'Tab', false, readBody);
  },
};

const isPlayground = (node: Node): boolean => node.type === 'include' && PLAYGROUND.test(node.source);

/** Takes `{{#title}}` out of the text, and makes code of `{{#playground}}`. */
function placeDirectives(root: Root, parent: ParentNode): void {
  rewrite(parent, (node) => {
    if (node.type === 'unknown' && node.name === '{{#title}}') {
      const [title] = node.children;
      if (title?.type === 'text' && title.value) root.meta = { ...root.meta, title: title.value };
      return [];
    }
    if (node.type !== 'paragraph') return undefined;
    placeDirectives(root, node);
    const words = node.children.filter((child) => !isPlayground(child));
    const programs = node.children
      .filter(isPlayground)
      .map((include): Node => ({ type: 'compositeCode', lang: 'rust', children: [include], line: include.line }));
    return words.every(isBlankText) ? programs : [{ ...node, children: words }, ...programs];
  });
}

/** mdBook's `{{#include}}` and its relatives, also in code, and the tabs of mdbook-tabs. */
export const mdbookDirectives: SyntaxExtension = {
  addRules(parser) {
    parser.inline.ruler.after('text', 'mdbook_directive', nodeRule(matchDirective));
    addBlockRule(parser, TABS);
  },
  transform(root, source) {
    if (!source.includes('{{')) return;
    readEmbeddedDirectives(root, source, DIRECTIVES, readDirective);
    placeDirectives(root, root);
  },
};
