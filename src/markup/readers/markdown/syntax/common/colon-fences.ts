import type { Include, UnknownMarkup } from '../../../../tree.js';
import { findAlertKind } from '../../../constructs.js';
import { type AttributeList, isPlainlyAttributes, parseAttributes } from '../../rules/attribute-list.js';
import { type BodyEnd, findClosingRun, readDedented } from '../../rules/block-body.js';
import { addBlockRule, type BlockRule, type BlockStart, indentOf } from '../../rules/block-rule.js';
import { pushAlert, pushFence, pushParagraph } from '../../rules/block-tokens.js';
import { pushBlock, pushContainer } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

interface Opener {
  name: string;
  /** The title or argument, as inline Markdown. */
  label?: string;
  attributes?: AttributeList;
  /** The content of a block that is closed on its first line. */
  oneLineBody?: string;
}

const OPENER = /^:{3,}[ \t]*(?:([a-z][\w-]*)(?=[\s[{]|$)|(?=\{))(.*)$/i;
const TRAILING_ATTRIBUTES = /\{([^{}]*)\}$/;
const VIDEO_URL = /\bsrc=["']([^"'\s]+)|https?:\/\/[^\s"'<>)]+/;

function parseOpener(text: string): Opener | undefined {
  const [, written, after] = OPENER.exec(text) ?? [];
  if (after === undefined) return undefined;
  if (written && after.endsWith(':::')) return { name: written, oneLineBody: after.replace(/(?<!:):+$/, '').trim() };
  const braces = TRAILING_ATTRIBUTES.exec(after);
  const list = parseAttributes(braces?.[1] ?? '');
  const attributes = list && (isPlainlyAttributes(list) || list.flags[0] === 'open') ? list : undefined;
  const words = (attributes ? after.slice(0, braces?.index) : after).trim();
  const isBracketed = after.startsWith('[') && words.endsWith(']');
  const label = (isBracketed ? words.slice(1, -1).trim() : words) || attributes?.values.get('title');
  const name = written ?? attributes?.classes[0];
  return name === undefined ? undefined : { name, label: label || undefined, attributes };
}

function opensBody(text: string): boolean {
  const opener = parseOpener(text);
  return opener !== undefined && opener.oneLineBody === undefined;
}

const findEnd = (start: BlockStart, { oneLineBody }: Opener): BodyEnd =>
  oneLineBody === undefined ? findClosingRun(start, opensBody) : { end: start.first + 1, next: start.first + 1 };

/** Reads the body as Markdown, and returns the line after the block. */
function readBody(start: BlockStart, opener: Opener): number {
  const { end, next } = findEnd(start, opener);
  if (opener.oneLineBody) pushParagraph(start.state, start.first, opener.oneLineBody);
  readDedented(start.state, start.first + 1, end, indentOf(start.state, start.first) + 3);
  return next;
}

function takeSource(start: BlockStart, opener: Opener): { source: string; next: number } {
  const { state, first } = start;
  const { end, next } = findEnd(start, opener);
  return { source: opener.oneLineBody ?? state.getLines(first + 1, end, indentOf(state, first), false), next };
}

function readVerbatim(start: BlockStart, opener: Opener): number {
  const { source, next } = takeSource(start, opener);
  pushFence(start.state, start.first, opener.name.toLowerCase(), source);
  return next;
}

function readUnknown(start: BlockStart, opener: Opener): number {
  const node: UnknownMarkup = { type: 'unknown', name: `:::${opener.name}`, block: true, children: [] };
  return pushContainer(start.state, node, start.first, () => {
    if (opener.label) pushParagraph(start.state, start.first, opener.label);
    return readBody(start, opener);
  });
}

function readVideo(start: BlockStart, opener: Opener): number {
  const { source, next } = takeSource(start, opener);
  const match = VIDEO_URL.exec(`${opener.label ?? ''} ${source}`);
  if (!match) return readUnknown(start, opener);
  const url = start.state.md.utils.unescapeAll(match[1] ?? match[0]);
  pushBlock(start.state, { type: 'paragraph', children: [{ type: 'video', url, line: start.first + 1 }] }, start.first);
  return next;
}

/** Azure DevOps shows another page in place. */
function readTemplate(start: BlockStart, opener: Opener): number {
  if (!opener.label) return readUnknown(start, opener);
  const include: Include = { type: 'include', url: opener.label, source: start.text, line: start.first + 1 };
  pushBlock(start.state, { type: 'paragraph', children: [include] }, start.first);
  return readBody(start, opener);
}

const READERS = new Map([
  ['template', readTemplate],
  ['mermaid', readVerbatim],
  ['math', readVerbatim],
  ['video', readVideo],
]);

const ALERT: BlockRule = {
  name: 'colon_alert',
  markers: ':',
  match(start) {
    const opener = parseOpener(start.text);
    if (!opener || !findAlertKind(opener.name)) return undefined;
    const { name, label: title, attributes } = opener;
    const initialState = attributes?.flags.includes('open') ? 'open' : 'closed';
    const fold = name.toLowerCase() === 'details' ? initialState : undefined;
    return () => pushAlert(start, { name, title, fold }, () => readBody(start, opener));
  },
};

const CONTAINER: BlockRule = {
  name: 'colon_container',
  markers: ':',
  match(start) {
    const opener = parseOpener(start.text);
    if (!opener || findAlertKind(opener.name)) return undefined;
    return () => (READERS.get(opener.name.toLowerCase()) ?? readUnknown)(start, opener);
  },
};

/** `:::tip[Title]` up to `:::`, for the usual names of admonitions. */
export const colonFences: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, ALERT) };

/** Every other `:::name` fence: diagrams, formulas, videos, templates, and blocks that Sheaf does not know. */
export const containers: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, CONTAINER) };
