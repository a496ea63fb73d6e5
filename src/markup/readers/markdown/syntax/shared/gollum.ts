import { type Node, text, type WikiLink } from '../../../../tree.js';
import { isExternal } from '../../../../urls.js';
import { rewrite, textOf } from '../../../../walk.js';
import { buildPluginCall, type Match, matchAt } from '../../../calls.js';
import { buildAlert } from '../../../constructs.js';
import { liftBlocks } from '../../../mixed-html.js';
import { nodeRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const ESCAPED_LINK = /(?<=(?:^|\s)')\[\[[^[\]\n]{1,1000}\]\](?!')/y;
const MACRO = /<<([A-Z]\w*)\(((?:(?!<<|>>)[^\n]){0,2000})\)>>/y;
const IMAGE_URL = /\.(?:png|jpe?g|gif|svg|webp)(?:\?[^?]*)?$/i;

const play = (url: string): Node => (isExternal(url) ? { type: 'video', url } : { type: 'image', url, alt: '' });

/** Each takes the macro's first argument. */
const MACROS = new Map<string, (argument: string) => Node>([
  ['Note', (words) => buildAlert('note', [{ type: 'paragraph', children: [text(words)] }])],
  ['Warn', (words) => buildAlert('warning', [{ type: 'paragraph', children: [text(words)] }])],
  ['Navigation', () => buildPluginCall('PageTree', {})],
  ['Video', play],
  ['Audio', play],
]);

function matchGollumSyntax(source: string, offset: number): Match<Node> | undefined {
  const pattern = source[offset] === '<' ? MACRO : source[offset] === '[' ? ESCAPED_LINK : undefined;
  const [written, name, args = ''] = (pattern && matchAt(pattern, source, offset)) || [];
  if (!written) return undefined;
  const end = offset + written.length;
  if (!name) return { node: text(written), end };
  const argument = /^\s*(["'])(.*?)\1\s*(?:,|$)/.exec(args)?.[2] ?? args;
  return { node: MACROS.get(name)?.(argument) ?? { type: 'unknown', name: `<<${name}()>>`, children: [] }, end };
}

function readWikiLink(link: WikiLink): Node {
  const { target, children, line } = link;
  if (target.startsWith('include:'))
    return { type: 'wikiLink', target: target.slice(8).trim(), embed: true, children, line };
  const label = children.map(textOf).join('');
  if (isExternal(target) && IMAGE_URL.test(target) && /^$|=|^(?:float|frame)\b/.test(label)) {
    const [alt = '', width, height] = [/\balt=([^|,]*)/, /\bwidth=(\d+%?)/, /\bheight=(\d+)/].map(
      (option) => option.exec(label)?.[1],
    );
    return { type: 'image', url: target, alt, ...(width && { width }), ...(height && { height }), line };
  }
  return isExternal(label) && !isExternal(target) ? { type: 'link', url: label, children: [text(target)], line } : link;
}

/** Gollum's macros, `[[include:Page]]`, `'[[not a link]]`, and `[[https://…/x.png|alt=…]]`, which is an image. */
export const gollum: SyntaxExtension = {
  addRules: (parser) => parser.inline.ruler.before('wiki_link', 'gollum', nodeRule(matchGollumSyntax)),
  transform(root, source) {
    if (source.includes('[[')) rewrite(root, (node) => (node.type === 'wikiLink' ? [readWikiLink(node)] : undefined));
    if (source.includes(')>>')) liftBlocks(root);
  },
};
