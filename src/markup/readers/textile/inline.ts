import { type Node, text } from '../../tree.js';
import { InlineGrammar, type InlineRule, type Scanner, type SpanRule } from '../inline.js';
import { bareUrl, linkTo, pluginCall, templateCall } from '../inline-rules.js';
import { includeCall, macroCall, tocCall } from '../macro-calls.js';
import { codeTag, HTML_RULES, HTML_SPANS } from '../mixed-html.js';
import { ParseState } from '../parse-state.js';
import { ATTRIBUTES, alignmentOf, cssLengthOf } from './attributes.js';
import { newlineBreak, phraseSpans, repeatedDelimiters } from './phrases.js';

export const ALIAS = /^\[([^\s[\]]{1,100})\]((?:https?:\/\/|\/)\S*)[ \t]*$/;

/** Holds the link aliases and footnote labels, which a page may use before it defines them. */
export class TextileParseState extends ParseState {
  readonly aliases = new Map<string, string>();
  /** Maps each label to the footnote's position on the page, from 1. */
  readonly footnoteNumbers = new Map<string, number>();
}

const textileStateOf = ({ state }: Scanner): TextileParseState | undefined =>
  state instanceof TextileParseState ? state : undefined;

const NOT_AFTER_WORD = '(?<![\\p{L}\\p{N}])';
/** Parentheses in a URL must be balanced, and punctuation at its end belongs to the sentence. */
const LINK_URL = '(?:[^\\s<>"|()\\]]|\\([^\\s()]{0,200}\\)){1,2000}(?<![.,;:!?*_+^~\'-])';
const LABEL_AND_TITLE = '"([^"]{1,1000})":';

const literal: InlineRule = {
  starts: /<notextile>|(?<![\p{L}\p{N}=])==(?=[^\s=])/u,
  read([opening], scanner) {
    const kept = scanner.takeUntil(opening === '==' ? '==' : '</notextile>');
    return kept === undefined ? undefined : scanner.readNested(kept, ONLY_HTML);
  },
};

const code: InlineRule = {
  starts:
    /\[@([^@\n]{1,2000})@\]|(?<![\p{L}\p{N}])@(?!\s)((?:[^@\n]|(?<=\w)@(?=[\p{L}\p{N}])){1,400})(?<!\s)@(?![\p{L}\p{N}])/u,
  read: ([, bracketed, value = bracketed ?? '']) => ({ type: 'inlineCode', value }),
};

const resolveAlias = (urlOrAlias: string, scanner: Scanner): string =>
  textileStateOf(scanner)?.aliases.get(urlOrAlias) ?? urlOrAlias;

function readLink([, caption = '', address = '']: RegExpExecArray, scanner: Scanner): Node {
  const url = resolveAlias(address, scanner);
  const title = /(?<=.)\(([^()]+)\)$/.exec(caption);
  const label = caption.slice(0, title?.index).trim();
  const children = label === '$' ? [text(url)] : scanner.readNested(label, LABEL);
  return { type: 'link', url, ...(title && { title: title[1] }), children };
}

const link: InlineRule = { starts: new RegExp(`${LABEL_AND_TITLE}(?<!\\s":)(${LINK_URL})`), read: readLink };
const bracketedLink: InlineRule = { starts: new RegExp(`\\[${LABEL_AND_TITLE}([^\\s\\]]{1,2000})\\]`), read: readLink };

const image: InlineRule = {
  starts: new RegExp(
    `!(${ATTRIBUTES})([^\\s!(){}<>=][^\\s!(]{0,2000})(?: ?\\(([^!\\n]{0,500})\\))?!(?::(${LINK_URL}))?`,
  ),
  read([, attributes = '', address = '', alt = '', target], scanner) {
    const url = resolveAlias(address, scanner);
    if (!/\w[./]\w/.test(url)) return undefined;
    const [width, height] = [cssLengthOf(attributes, 'width'), cssLengthOf(attributes, 'height')];
    const node: Node = { type: 'image', url, alt, width, height, align: alignmentOf(attributes) };
    return target ? { type: 'link', url: resolveAlias(target, scanner), children: [node] } : node;
  },
};

/** Redmine puts the page first and Gollum the label, so the label is also kept as an alternative target. */
const wikiLink: InlineRule = {
  starts: /(!?)\[\[([^[\]|\n]{1,500})(?:\|((?:[^[\]\n]|\[[^[\]\n]{0,200}\]){0,500}))?\]\]/,
  read([source, escaped, target = '', label = ''], scanner) {
    if (escaped || !target.trim()) return text(source.replace(/^!/, ''));
    const node = linkTo(target.trim(), scanner.readNested(label.trim(), LABEL));
    return node.type === 'wikiLink' && label.trim() ? { ...node, alternative: label.trim() } : node;
  },
};

const footnoteReference: InlineRule = {
  starts: /\[(\d{1,6})!?\]/,
  read([, label = ''], scanner) {
    const number = textileStateOf(scanner)?.footnoteNumbers.get(label);
    return number ? { type: 'footnoteReference', identifier: String(number) } : undefined;
  },
};

const redmineMacro: InlineRule = {
  starts: /\{\{(?:[<>]?toc|(include|child_pages)(?:\(([^(){}\n]{0,500})\))?)\}\}/,
  read([, name, args = '']) {
    if (!name) return tocCall();
    if (name === 'include') return includeCall(args.trim());
    const basepage = args.split(',').find((argument) => !argument.includes('='));
    return macroCall('ListSubpages', { basepage: basepage?.trim(), depth: /depth=(\d+)/.exec(args)?.[1] });
  },
};

const acronym: InlineRule = {
  starts: new RegExp(`${NOT_AFTER_WORD}([A-Z][A-Z\\d]{2,15})\\(([^()<>"&\\n]{1,100})\\)`, 'u'),
  read: ([, letters = '', meaning = '']) =>
    meaning.includes(' ')
      ? [{ type: 'html', value: `<abbr title="${meaning}">` }, text(letters), { type: 'html', value: '</abbr>' }]
      : undefined,
};

/** A style or class just inside a delimiter, as in `%{color:red}text%`. */
const phraseAttributes: InlineRule = {
  starts:
    /(?<=(?:^|[\s([|])[*_%+^~-]{1,2})(?:\{[\w-]{1,40}:[^{}\n]{1,300}\}|\([\w#-]{1,60}\)){1,2}(?=[\p{L}\p{N}{"[])/u,
  read: () => [],
};

const SPANS: SpanRule[] = [
  ...phraseSpans((marker) => [`[${marker}`, `${marker}]`]),
  { open: '**', type: 'strong', needsWordBoundary: true },
  { open: '__', type: 'emphasis', needsWordBoundary: true },
  { open: '%', type: (children) => children, needsWordBoundary: true },
  ...HTML_SPANS,
];

const LABEL_RULES = [
  literal,
  code,
  codeTag(),
  image,
  ...HTML_RULES,
  phraseAttributes,
  repeatedDelimiters,
  newlineBreak,
];

export const ONLY_HTML = new InlineGrammar([codeTag(), ...HTML_RULES], HTML_SPANS);
const LABEL = new InlineGrammar(LABEL_RULES, SPANS);
export const INLINE = new InlineGrammar(
  [
    wikiLink,
    bracketedLink,
    link,
    footnoteReference,
    redmineMacro,
    templateCall,
    pluginCall,
    bareUrl,
    acronym,
    ...LABEL_RULES,
  ],
  SPANS,
);
