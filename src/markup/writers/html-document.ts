/** HTML as a conversion's target: sanitised, and a whole document unless `fragment` is set. */
import type { Writer } from '../format.js';
import { anchorFor, headingsOf, normalizeHeadings } from '../headings.js';
import { sanitize } from '../sanitize.js';
import { type Diagnostic, type Node, text, type WikiLink } from '../tree.js';
import { isExternal } from '../urls.js';
import { rewrite, visit } from '../walk.js';
import { escapeHtml, writeHtml } from './html.js';

function toOrdinaryLink({ target, children, embed, line }: WikiLink, extension: string): Node {
  const label = children.length > 0 ? children : [text(target)];
  const [name = '', heading] = target.split('#');
  if (isExternal(target)) return { type: 'link', url: target, children: label };
  const isFile = /\.\w{2,4}$/.test(name);
  const url =
    name.replace(/[:?%]/g, encodeURIComponent) +
    (name && !isFile ? extension : '') +
    (heading ? `#${anchorFor(heading)}` : '');
  return embed && isFile ? { type: 'image', url, alt: name, line } : { type: 'link', url, children: label, line };
}

export const writeHtmlDocument: Writer = (original, { fragment, ids = true, linkExtension = '' }) => {
  const tree = structuredClone(original);
  const losses: Diagnostic[] = [];
  visit(tree, (node) => {
    if (node.type !== 'plugin' && node.type !== 'template') return;
    losses.push({ line: node.line ?? 1, message: `Only a wiki can expand a call of the ${node.type} ${node.name}` });
  });
  rewrite(tree, (node) => (node.type === 'wikiLink' ? [toOrdinaryLink(node, linkExtension)] : undefined));
  sanitize(tree);
  const outline = normalizeHeadings(
    tree,
    headingsOf(tree).reduce((minDepth, { depth }) => Math.min(minDepth, depth), 6),
  );
  if (!ids) for (const heading of headingsOf(tree)) heading.id = undefined;
  const body = writeHtml(tree);
  if (fragment) return { text: body, losses };

  const { title = outline[0]?.title ?? 'Untitled', lang } = tree.meta ?? {};
  const head = `<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>${escapeHtml(String(title))}</title>`;
  const language = lang ? ` lang="${escapeHtml(String(lang))}"` : '';
  return {
    text: `<!doctype html>\n<html${language}>\n<head>\n${head}\n</head>\n<body>\n${body}</body>\n</html>\n`,
    losses,
  };
};
