import { type Node, text } from '../../../../tree.js';
import { textOf } from '../../../../walk.js';
import { buildCode } from '../../../constructs.js';
import { toBlocks } from '../../../node-lists.js';
import { blocksOf, buildInclude, buildStrong, extensionOf, isOn } from '../nodes.js';
import type { Call, Handler } from '../types.js';

export const codeText = (call: Call): string => call.code().map(textOf).join('');

export const hasFence = (call: Call): boolean => /^[ \t]*(?:```|~~~)/m.test(codeText(call));

/** A template literal usually starts and ends with a line break. */
function trimParts(parts: Node[]): Node[] {
  const [first, last] = [parts[0], parts.at(-1)];
  if (first?.type === 'text') first.value = first.value.replace(/^\n+/, '');
  if (last?.type === 'text') last.value = last.value.trimEnd();
  return parts;
}

function contentAsCode(call: Call, lang: string | undefined, isInline: boolean): Node {
  const node = buildCode(trimParts(call.code()), lang);
  return isInline && node.type === 'code' ? { type: 'inlineCode', value: node.value.trim() } : node;
}

const isInSentence = (call: Call): boolean => !call.isMultiline && !call.standsAlone;

export const highlight: Handler = (call) =>
  call.hasContent ? [contentAsCode(call, call.arg('0', 'lang', 'type'), isInSentence(call))] : undefined;

/** Code as content or in the prop `code`, with an optional title. */
export const code: Handler = (call) => {
  const [value, file] = [call.arg('code', 'children'), call.arg('code.file', 'children.file')];
  const lang =
    call.arg('language', 'lang', 'codelang', 'type', '0') ??
    /\blanguage-(\S+)/.exec(call.arg('className', 'class') ?? '')?.[1] ??
    extensionOf(call.arg('file'));
  const title = toBlocks(buildStrong(call.arg('title') ? [text(call.arg('title') ?? '')] : []));
  if (file) return [...title, buildCode([buildInclude(file, call)], lang)];
  if (value) return [...title, buildCode(trimParts([text(value)]), lang)];
  if (!call.hasContent) return undefined;
  if (/^\s*```/.test(codeText(call))) return [...title, ...blocksOf(call)];
  return [...title, contentAsCode(call, lang, /^code$/i.test(call.name) && isInSentence(call))];
};

export const mermaid: Handler = (call) => {
  const value = call.arg('value', 'chart') ?? codeText(call);
  return value ? [buildCode(trimParts([text(value)]), 'mermaid')] : undefined;
};

/** Without content, it only tells the theme to load its typesetter. */
export const math: Handler = (call) => {
  const written = codeText(call).trim();
  const delimited = /^(?:\$\$([\s\S]+)\$\$|\\\[([\s\S]+)\\\]|\$([^$]+)\$|\\\(([\s\S]+)\\\))$/.exec(written);
  const value = (delimited?.slice(1).find(Boolean) ?? written).trim();
  const isDisplay = isOn(call, 'display') || call.arg('0') === 'display' || call.isMultiline || delimited?.[1];
  return value ? [{ type: isDisplay ? 'math' : 'inlineMath', value }] : [];
};

const fileOf = (call: Call): string | undefined => call.arg('file', 'path', 'src', 'page', '0');

export function includeInCode(call: Call): Node | undefined {
  const file = fileOf(call);
  return file ? buildInclude(file, call) : undefined;
}

export const include: Handler = (call) => {
  const node = includeInCode(call);
  const extension = extensionOf(fileOf(call)) ?? 'md';
  const lang = call.arg('lang', 'language', 'highlight');
  const isCode = lang || isOn(call, 'code') || !/^(?:md|markdown|html?|adoc|org|rst|\d+)$/.test(extension);
  return node && [isCode ? buildCode([node], lang ?? extension) : node];
};
