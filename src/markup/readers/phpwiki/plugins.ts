/** Plugin calls. Those that are only markup become the nodes that they stand for. */
import { type Node, type PluginCall, text } from '../../tree.js';
import type { BlockRule, Lines } from '../blocks.js';
import type { InlineRule } from '../inline.js';
import { pluginCall } from '../inline-rules.js';
import { asParagraph } from '../lists.js';
import { actionLink } from './links.js';
import { inlineIn } from './reading.js';
import { attributesIn, creoleTable, mediawikiTable, oldStyleTable, richTable } from './tables.js';

/** Reads the lines of a call, given the arguments that stand before them. */
type BodyReader = (body: Lines, args: Map<string, string>) => Node;

const ARGUMENT = /(\w+)(?:(?:\|\|)?=(?:_?"[^"]*"|'[^']*'|\S*))?\s*/g;
const ONLY_ARGUMENTS = /^(?:\s*\w+(?:\|\|)?=(?:"[^"]*"|'[^']*'|[^\s"']+(?!\S)))*\s*$/;

/** Arguments that only fine-tune what PhpWiki shows, and that Sheaf's plugin of the same name would refuse. */
const IGNORED_ARGUMENTS = new Map([
  [
    'CreateToc',
    /^(with_toclink|jshide|extracollapse|position|align|width|noheader|notoc|liststyle|indentstr|firstlevelstyle)$/,
  ],
  ['RecentChanges', /^(daylist|caption|difflinks|historylinks|show_all|show_deleted)$/],
  ['BackLinks', /^include_self$/],
  ['SiteMap', /^noheader$/],
]);

const wholeOf = (body: Lines): string => body.lines.join('\n');
const comment = (words: string): string => `<!-- ${words.trim().replace(/[<>]/g, ' ')} -->`;

const code =
  (usualLanguage?: string): BodyReader =>
  (body, args) => {
    const lang = args.get('syntax') ?? usualLanguage;
    return { type: 'code', value: wholeOf(body), ...(lang && { lang }) };
  };

const BODY_READERS = new Map<string, BodyReader>([
  ['SyntaxHighlighter', code()],
  ['PhpHighlight', code('php')],
  ['RawHtml', (body) => ({ type: 'html', block: true, value: wholeOf(body) })],
  ['Comment', (body) => ({ type: 'html', block: true, value: comment(wholeOf(body)) })],
  ['WikicreoleTable', creoleTable],
  ['MediawikiTable', mediawikiTable],
  ['RichTable', richTable],
  ['OldStyleTable', (body, args) => oldStyleTable(body, args.get('caption'))],
]);

function formula(args: string): Node | undefined {
  const tex = attributesIn(args).get('text');
  return tex ? { type: 'inlineMath', value: tex.replace(/^\$\$?|\$\$?$/g, '') } : undefined;
}

const INLINE_READERS = new Map<string, (args: string) => Node | undefined>([
  ['SyntaxHighlighter', (value) => ({ type: 'inlineCode', value })],
  ['PhpHighlight', (value) => ({ type: 'inlineCode', value })],
  ['AsciiMath', (value) => ({ type: 'inlineCode', value })],
  ['RawHtml', (value) => ({ type: 'html', value })],
  ['Comment', (words) => ({ type: 'html', value: comment(words) })],
  ['TeX2png', formula],
  ['TexToPng', formula],
]);

function translated(call: PluginCall): Node {
  const unwanted = IGNORED_ARGUMENTS.get(call.name);
  if (!unwanted) return INLINE_READERS.get(call.name)?.(call.args) ?? call;
  return { ...call, args: call.args.replace(ARGUMENT, (whole, name) => (unwanted.test(name) ? '' : whole)).trim() };
}

export const inlinePlugin: InlineRule = {
  starts: pluginCall.starts,
  read(match, scanner) {
    const call = pluginCall.read(match, scanner) as PluginCall | undefined;
    return call && translated(call);
  },
};

/** `<?plugin-link Name a=b ?>` links to the page that runs the plugin. */
export const pluginLink: InlineRule = {
  starts: /<\?plugin-link\s+(\w+)(\s[^<>]{0,1000})?\?>/,
  read([, name = '', written = '']) {
    const { targetpage = name, linktext = name, ...args } = Object.fromEntries(attributesIn(written));
    return actionLink(`${targetpage}?${new URLSearchParams(args)}`, [text(linktext)]);
  },
};

/** A body may hold the closing mark, so only one that ends a line, and has no tilde before it, ends the body. */
const SHORT = { mark: '>>', anywhere: />>/, endingLine: /(?<!~)>>\s*$/, escaped: /~(>>\s*)$/ };
const LONG = { mark: '?>', anywhere: /\?>/, endingLine: /(?<!~)\?>\s*$/, escaped: /~(\?>\s*)$/ };

function readBody(lines: Lines, [head = '', ...rest]: string[], first: number, read: BodyReader): Node {
  if (rest.at(-1)?.trim() === '') rest.pop();
  return ONLY_ARGUMENTS.test(head)
    ? read(lines.inner(rest, first + 1), attributesIn(head))
    : read(lines.inner([head.trim(), ...rest], first), new Map());
}

/** A call over several lines, which may be blank or look like other blocks. */
export const pluginBlock: BlockRule = {
  starts: /^\s*(?:<<([A-Z]\w*)\b(?!.*>>)|<\?plugin(-form)?(?:\s+(\w+)\b|\s*$)(?!.*\?>))/,
  read(lines, [opening, short, form, long]) {
    const first = lines.number;
    const closing = short ? SHORT : LONG;
    const reader = BODY_READERS.get(short ?? long ?? '');
    const distance = lines.distanceTo(reader ? closing.endingLine : closing.anywhere);
    if (distance < 0) {
      lines.reading.warn(first, 'A plugin call is never closed');
      return undefined;
    }
    const taken = Array.from({ length: distance + 1 }, () => lines.take());
    const whole = taken.join('\n').slice(opening.length);
    const end = reader ? whole.lastIndexOf(closing.mark) : whole.indexOf(closing.mark);
    const inside = whole.slice(0, end);
    if (reader) {
      const body = inside.split('\n').map((line) => line.replace(closing.escaped, '$1').replaceAll('?\\>', '?>'));
      return readBody(lines, body, first, reader);
    }
    const [, name = '', args = ''] = /^\s*(\w*)(.*)/s.exec(`${short ?? long ?? ''} ${inside}`) ?? [];
    const call = translated({ type: 'plugin', name, args: args.trim(), line: first, ...(form && { form: true }) });
    return asParagraph([call, ...inlineIn(lines, whole.slice(end + closing.mark.length), first + distance)], first);
  },
};
