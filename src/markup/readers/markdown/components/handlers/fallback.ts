/** Shows what can be shown of a component that is not in the table. */
import { type Node, text } from '../../../../tree.js';
import { isExternal } from '../../../../urls.js';
import { isInline } from '../../../../walk.js';
import { buildCode } from '../../../constructs.js';
import { toBlocks, toInlines } from '../../../node-lists.js';
import { buildLink, buildStrong, buildUnknown, extensionOf } from '../nodes.js';
import type { Call } from '../types.js';
import { codeText, hasFence } from './code.js';
import { buildImage } from './media.js';

const WORDS = ['text', 'title', 'label', 'caption', 'children', 'name', 'term', 'alt'];
const CODE_NAME = /code|snippet|highlight|terminal|console|command|shell|yaml|json|toml|chart|diagram|plantuml|goat/i;
/** JSON, or a first line of TOML. */
const DATA = /^\s*(?:\{\s*"|\[\s*\{|\[+[\w.]+\]+\n[ \t]*[\w.]+ ?=|[\w.]+ = ["'[\d])/;
const MIN_SENTENCE_WORDS = 4;
const PICTURE = /^(?:png|jpe?g|gif|svg|webp|avif)$/;

/** `Links.InputSelectors` becomes `Input Selectors`. */
export const nameToWords = (name: string): string =>
  name.slice(name.lastIndexOf('.') + 1).replace(/(?<=[a-z\d])(?=[A-Z])|_/g, ' ');

function holdsCode(call: Call): boolean {
  // JSX content is always Markdown, except for a template literal.
  if (call.isJsx) return /^[^`]*>\s*\{`[^`]*\n[^`]*`\}\s*<[^<]*$/.test(call.source);
  if (!call.isMultiline || hasFence(call) || call.source[2] === '%') return false;
  const code = codeText(call);
  return DATA.test(code) || (CODE_NAME.test(call.name) && !code.includes('{{'));
}

function fromContent(call: Call): Node {
  if (holdsCode(call)) return buildUnknown(call, [buildCode(call.code(), call.arg('lang', 'language'))], true);
  const nodes = call.content();
  const isPhrase = call.isMultiline
    ? !call.standsAlone && nodes.length === 1 && nodes[0]?.type === 'paragraph'
    : nodes.every(isInline);
  const url = call.arg('href', 'to');
  if (isPhrase) return buildUnknown(call, buildLink(url, toInlines(nodes)));
  const title = buildStrong(buildLink(url, call.words('title', 'label', 'caption', 'header', 'summary')));
  return buildUnknown(call, [...toBlocks(title), ...toBlocks(nodes)], true);
}

/** On a line of its own, a call's several arguments are mostly settings, so only URLs and sentences count. */
function findPositionalWords({ args, standsAlone }: Call): string[] {
  const values = [...args].flatMap(([key, value]) => (/^\d+$/.test(key) && value ? [value] : []));
  if (!standsAlone || args.size === 1 || values.some(isExternal)) return values;
  return values.filter(
    (value) => !value.includes('=') && value.split(' ', MIN_SENTENCE_WORDS).length === MIN_SENTENCE_WORDS,
  );
}

/** The first URL is a link's address, and the other values are its words. */
function fromValues(values: string[]): Node[] {
  const url = values.find(isExternal);
  const words = values.filter((value) => value !== url).join(' ');
  return buildLink(url, [text(words || (url ?? ''))]);
}

function fromArguments(call: Call): Node[] {
  const source = call.arg('src', 'url', 'link') ?? '';
  // A bare file name is probably relative to a folder that only the component knows.
  const isLocated = isExternal(source) || /^(?:\.{0,2}|@site)\//.test(source);
  if (isLocated && PICTURE.test(extensionOf(source) ?? '')) return [buildImage(call, source)];
  const url = call.arg('href', 'to') ?? (isExternal(source) ? source : undefined);
  const words = call.words(...WORDS);
  if (url || words.length > 0) return buildLink(url, words);
  const positional = findPositionalWords(call);
  const file = source || call.arg('file');
  if (file || positional.length > 0) return fromValues(file ? [file] : positional);
  const isWordOfSentence = !call.standsAlone || call.name.includes('.');
  return call.isJsx && isWordOfSentence && !/Icon/.test(call.name) ? [text(nameToWords(call.name))] : [];
}

export const buildFallback = (call: Call): Node[] => [
  call.hasContent ? fromContent(call) : buildUnknown(call, fromArguments(call)),
];
