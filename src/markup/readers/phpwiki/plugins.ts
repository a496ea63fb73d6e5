/** Plugin calls. Those that only provide markup are converted to the equivalent nodes. */
import { type Node, type PluginCall, text } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { InlineRule } from '../inline.js';
import { pluginCall } from '../inline-rules.js';
import type { LineCursor } from '../line-cursor.js';
import { asParagraph } from '../lists.js';
import { actionLink } from './links.js';
import { readInline } from './state.js';
import { parseAttributes, readCreoleTable, readMediaWikiTable, readOldStyleTable, readRichTable } from './tables.js';

/** Parses the body of a call, given the arguments that precede it. */
type BodyReader = (body: LineCursor, args: Map<string, string>) => Node;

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

const bodyText = (body: LineCursor): string => body.lines.join('\n');
const toHtmlComment = (content: string): string => `<!-- ${content.trim().replace(/[<>]/g, ' ')} -->`;

const codeReader =
  (defaultLanguage?: string): BodyReader =>
  (body, args) => {
    const lang = args.get('syntax') ?? defaultLanguage;
    return { type: 'code', value: bodyText(body), ...(lang && { lang }) };
  };

const BODY_READERS = new Map<string, BodyReader>([
  ['SyntaxHighlighter', codeReader()],
  ['PhpHighlight', codeReader('php')],
  ['RawHtml', (body) => ({ type: 'html', block: true, value: bodyText(body) })],
  ['Comment', (body) => ({ type: 'html', block: true, value: toHtmlComment(bodyText(body)) })],
  ['WikicreoleTable', readCreoleTable],
  ['MediawikiTable', readMediaWikiTable],
  ['RichTable', readRichTable],
  ['OldStyleTable', (body, args) => readOldStyleTable(body, args.get('caption'))],
]);

function readFormula(args: string): Node | undefined {
  const tex = parseAttributes(args).get('text');
  return tex ? { type: 'inlineMath', value: tex.replace(/^\$\$?|\$\$?$/g, '') } : undefined;
}

const INLINE_READERS = new Map<string, (args: string) => Node | undefined>([
  ['SyntaxHighlighter', (value) => ({ type: 'inlineCode', value })],
  ['PhpHighlight', (value) => ({ type: 'inlineCode', value })],
  ['AsciiMath', (value) => ({ type: 'inlineCode', value })],
  ['RawHtml', (value) => ({ type: 'html', value })],
  ['Comment', (content) => ({ type: 'html', value: toHtmlComment(content) })],
  ['TeX2png', readFormula],
  ['TexToPng', readFormula],
]);

function translateCall(call: PluginCall): Node {
  const unwanted = IGNORED_ARGUMENTS.get(call.name);
  if (!unwanted) return INLINE_READERS.get(call.name)?.(call.args) ?? call;
  return { ...call, args: call.args.replace(ARGUMENT, (whole, name) => (unwanted.test(name) ? '' : whole)).trim() };
}

export const inlinePlugin: InlineRule = {
  starts: pluginCall.starts,
  read(match, scanner) {
    const call = pluginCall.read(match, scanner) as PluginCall | undefined;
    return call && translateCall(call);
  },
};

/** `<?plugin-link Name a=b ?>` links to the page that runs the plugin. */
export const pluginLink: InlineRule = {
  starts: /<\?plugin-link\s+(\w+)(\s[^<>]{0,1000})?\?>/,
  read([, name = '', rawArgs = '']) {
    const { targetpage = name, linktext = name, ...args } = Object.fromEntries(parseAttributes(rawArgs));
    return actionLink(`${targetpage}?${new URLSearchParams(args)}`, [text(linktext)]);
  },
};

/** A body may contain the closing delimiter, so it ends only at one that ends a line and has no tilde before it. */
const SHORT_CLOSER = { marker: '>>', anywhere: />>/, endingLine: /(?<!~)>>\s*$/, escaped: /~(>>\s*)$/ };
const LONG_CLOSER = { marker: '?>', anywhere: /\?>/, endingLine: /(?<!~)\?>\s*$/, escaped: /~(\?>\s*)$/ };

function readBody(lines: LineCursor, [head = '', ...rest]: string[], first: number, read: BodyReader): Node {
  if (rest.at(-1)?.trim() === '') rest.pop();
  return ONLY_ARGUMENTS.test(head)
    ? read(lines.nested(rest, first + 1), parseAttributes(head))
    : read(lines.nested([head.trim(), ...rest], first), new Map());
}

/** A call over several lines, which may be blank or look like other blocks. */
export const pluginBlock: BlockRule = {
  starts: /^\s*(?:<<([A-Z]\w*)\b(?!.*>>)|<\?plugin(-form)?(?:\s+(\w+)\b|\s*$)(?!.*\?>))/,
  read(lines, [opening, short, form, long]) {
    const first = lines.lineNumber;
    const closing = short ? SHORT_CLOSER : LONG_CLOSER;
    const reader = BODY_READERS.get(short ?? long ?? '');
    const distance = lines.distanceTo(reader ? closing.endingLine : closing.anywhere);
    if (distance < 0) {
      lines.state.warn(first, 'A plugin call is never closed');
      return undefined;
    }
    const taken = Array.from({ length: distance + 1 }, () => lines.take());
    const whole = taken.join('\n').slice(opening.length);
    const end = reader ? whole.lastIndexOf(closing.marker) : whole.indexOf(closing.marker);
    const inside = whole.slice(0, end);
    if (reader) {
      const body = inside.split('\n').map((line) => line.replace(closing.escaped, '$1').replaceAll('?\\>', '?>'));
      return readBody(lines, body, first, reader);
    }
    const [, name = '', args = ''] = /^\s*(\w*)(.*)/s.exec(`${short ?? long ?? ''} ${inside}`) ?? [];
    const call = translateCall({ type: 'plugin', name, args: args.trim(), line: first, ...(form && { form: true }) });
    return asParagraph([call, ...readInline(lines, whole.slice(end + closing.marker.length), first + distance)], first);
  },
};
