/** Explicit markup, which starts with `..`: targets, footnotes, citations, substitutions, directives and comments. */
import { type Node, text } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { toInlines } from '../node-lists.js';
import { Directive } from './directives/directive.js';
import { runDirective } from './directives/index.js';
import { markEscapes, removeEscapes } from './escapes.js';
import { isFootnoteLabel } from './inline.js';
import { isIndented, matchNext, takeIndented, takeMarkedBlock } from './lines.js';
import { buildDefinition } from './lists.js';
import { buildPending, parseTarget } from './references.js';
import { normalizeName, readBody, stateOf, type Target } from './state.js';

const TARGET_START = /^(?:\.\. +_(?=\S)|__(?: +|$))/;
const TARGET_NAME = /^(?:`([^`]+)`|((?!`).{1,500}?)) ?(?<!\0):(?:\s+|$)/s;
const DIRECTIVE_NAME = /^([^\s:|[\]`]+(?::[^\s:]+){0,3}) ?::(?: +|$)/;
const SUBSTITUTION_START = /^\.\. +\|(?! )([^|]+)\|(?: +|$)/;
const DIRECTIVE_START = new RegExp(`^\\.\\. +${DIRECTIVE_NAME.source.slice(1)}`);

/** Consumes one target, and returns its name and marked address. Returns `undefined` if it is malformed. */
function takeTarget(lines: LineCursor, marker: string): { name?: string; address: string } | undefined {
  const source = markEscapes([lines.take().slice(marker.length), ...lines.takeWhile(isIndented)].join('\n'));
  if (marker.startsWith('__')) return { address: source.trim() };
  const match = TARGET_NAME.exec(source);
  if (!match) return undefined;
  const address = source.slice(match[0].length).trim();
  return match[2] === '_' ? { address } : { name: normalizeName(removeEscapes(match[1] ?? match[2] ?? '')), address };
}

/** Targets without an address share that of the next target. If there is none, they name the next block. */
const targets: BlockRule = {
  starts: TARGET_START,
  read(lines, first) {
    const state = stateOf(lines);
    const define = (name: string | undefined, target: Target): unknown =>
      name === undefined ? state.anonymousTargets.push(target) : state.targets.set(name, target);
    const names: (string | undefined)[] = [];
    for (let marker: RegExpExecArray | null = first; marker; marker = matchNext(lines, TARGET_START)) {
      const target = takeTarget(lines, marker[0]);
      if (target) names.push(target.name);
      if (target?.address) {
        const destination = parseTarget(target.address);
        for (const name of names.splice(0)) define(name, destination);
      }
    }
    return names.map((name): Node => {
      if (name !== undefined) return state.addLabel(name);
      const id = `target-${state.anonymousTargets.length + 1}`;
      define(name, { url: `#${id}` });
      return { type: 'anchor', id };
    });
  },
};

/** A citation stays in place, and other pages can cite it. A footnote moves to the end if it is referred to. */
const footnoteOrCitation: BlockRule = {
  starts: /^\.\. +\[(#?[^\s[\]#*]+|[#*])\](?: +|$)/,
  read(lines, [marker, label = '']) {
    const state = stateOf(lines);
    const line = lines.lineNumber;
    const blocks = readBody(takeMarkedBlock(lines, marker));
    const name = normalizeName(label);
    if (isFootnoteLabel(label)) return { ...buildPending(`[${label}]`, { kind: 'note', name }, blocks), block: true };
    const term = [state.addLabel(name, `[${label}]`), text(`[${label}]`)];
    return { type: 'definitionList', children: buildDefinition([term], blocks, line) };
  },
};

const substitutionDefinition: BlockRule = {
  starts: SUBSTITUTION_START,
  read(lines, [marker, written = '']) {
    const block = takeMarkedBlock(lines, marker);
    const call = matchNext(block, DIRECTIVE_NAME);
    if (!call) return [];
    const line = block.lineNumber;
    const content = block.nested([block.take().slice(call[0].length), ...block.takeWhile(() => true)], line);
    const directive = new Directive(call[1] ?? '', content);
    const name = removeEscapes(markEscapes(written)).replace(/\s+/g, ' ');
    if (!directive.options.has('alt')) directive.options.set('alt', name);
    const trims = (side: string): boolean => directive.options.has('trim') || directive.options.has(side);
    const nodes = toInlines(runDirective(directive));
    const substitution = { nodes, trimsBefore: trims('ltrim'), trimsAfter: trims('rtrim') };
    const { substitutions } = stateOf(lines);
    substitutions.set(name, substitution);
    // A reference matches regardless of case if none matches exactly.
    if (!substitutions.has(name.toLowerCase())) substitutions.set(name.toLowerCase(), substitution);
    return [];
  },
};

const directive: BlockRule = {
  starts: DIRECTIVE_START,
  read: (lines, [marker, name = '']) => runDirective(new Directive(name, takeMarkedBlock(lines, marker))),
};

const comment: BlockRule = {
  starts: /^\.\.(?: |$)/,
  read(lines) {
    // An empty comment only separates blocks, and does not take the indented text after it.
    if (lines.take() !== '..' || lines.peek()) takeIndented(lines);
    return [];
  },
};

export const EXPLICIT_RULES: BlockRule[] = [targets, footnoteOrCitation, substitutionDefinition, directive, comment];
