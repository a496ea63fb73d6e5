import { type Include, type Node, type ParentNode, type Root, text } from '../../../../tree.js';
import { rewrite } from '../../../../walk.js';
import { type Match, matchAt } from '../../../calls.js';
import { findAttribute } from '../../../raw-html/elements.js';
import { addDelimitedBlock, type DelimitedBlock } from '../../delimited-block.js';
import { readEmbeddedDirectives } from '../../rules/embedded-directives.js';
import { nodeRule } from '../../rules/node-rule.js';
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

function openTabs(line: string): DelimitedBlock | undefined {
  const { name, args = '' } = readLine(line) ?? {};
  if (name !== 'tabs' && name !== 'tab') return undefined;
  return {
    node: { type: name, children: [] },
    title: name === 'tab' ? findAttribute(args, 'name') || 'Tab' : undefined,
    nests: (inner) => readLine(inner)?.name === name,
    closes: (inner) => readLine(inner)?.name === `end${name}`,
  };
}

const isPlayground = (node: Node): boolean => node.type === 'include' && PLAYGROUND.test(node.source);
const isBlank = (node: Node): boolean => node.type === 'text' && node.value.trim() === '';

/** Takes `{{#title}}` out of the text, makes code of `{{#playground}}`, and moves what is between tabs before them. */
function placeDirectives(root: Root, parent: ParentNode): void {
  rewrite(parent, (node) => {
    if (node.type === 'unknown' && node.name === '{{#title}}') {
      const [title] = node.children;
      if (title?.type === 'text' && title.value) root.meta = { ...root.meta, title: title.value };
      return [];
    }
    if (node.type !== 'paragraph' && node.type !== 'tabs') return undefined;
    placeDirectives(root, node);
    if (node.type === 'tabs') {
      const tabs = node.children.filter(({ type }) => type === 'tab');
      return [...node.children.filter(({ type }) => type !== 'tab'), { ...node, children: tabs }];
    }
    const words = node.children.filter((child) => !isPlayground(child));
    const programs = node.children
      .filter(isPlayground)
      .map((include): Node => ({ type: 'compositeCode', lang: 'rust', children: [include], line: include.line }));
    return words.every(isBlank) ? programs : [{ ...node, children: words }, ...programs];
  });
}

/** mdBook's `{{#include}}` and its relatives, also in code, and the tabs of mdbook-tabs. */
export const mdbookDirectives: SyntaxExtension = {
  addRules(parser) {
    parser.inline.ruler.after('text', 'mdbook_directive', nodeRule(matchDirective));
    addDelimitedBlock(parser, 'mdbook_tabs', openTabs);
  },
  transform(root, source) {
    if (!source.includes('{{')) return;
    readEmbeddedDirectives(root, DIRECTIVES, readDirective);
    placeDirectives(root, root);
  },
};
