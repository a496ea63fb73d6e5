import { isAllowedTag } from '../../sanitize.js';
import type { Node, ParentNode } from '../../tree.js';
import { visit } from '../../walk.js';
import { escapeHtml } from '../../writers/html.js';
import { findAttribute, type HtmlToken, replaceHtmlElements, type Tag } from './elements.js';
import { hasPlayerTag, replacePlayers } from './players.js';

const toSet = (names: string): Set<string> => new Set(names.split(/\s+/));

/** Elements whose content is not text to read. */
const OPAQUE = toSet(`applet audio base canvas datalist embed form frame frameset head iframe input link map meta object
  script select style svg template title video`);
/** Elements that start a new line. They become a `<div>`, so that their words stay apart. */
const SECTIONS = toSet(
  'address article aside dialog fieldset footer header hgroup legend main menu nav search section',
);
const OTHER_STANDARD = toSet(`acronym area big blink body button col colgroup data font html label marquee math meter
  nobr noscript optgroup option output param picture progress slot source textarea track`);

const END_TAG = /<\/([\w:-]+)\s*>/g;

const isStandard = (name: string): boolean => OPAQUE.has(name) || SECTIONS.has(name) || OTHER_STANDARD.has(name);

function collectHtml(root: Node): string {
  let html = '';
  visit(root, (node) => {
    if (node.type === 'html') html += node.value;
  });
  return html;
}

/** Tells an element from a placeholder such as `<T>`, `<your-name>` or `<input>`, which is never closed. */
function isElement(tag: Tag, isBlock: boolean, closedNames: Set<string>): boolean {
  if (tag.isSelfClosing || closedNames.has(tag.name)) return true;
  const hasValues = tag.attributes.includes('=');
  return isStandard(tag.name) ? isBlock || hasValues : hasValues && tag.name.includes('-');
}

function replaceMarkup({ value, tag }: HtmlToken, isBlock: boolean, closedNames: Set<string>): string {
  if (!tag) return /^<(?:!doctype|\?xml)\s/i.test(value) ? '' : value;
  if (isAllowedTag(tag.name) || !isElement(tag, isBlock, closedNames)) return value;
  if (isBlock && SECTIONS.has(tag.name)) return tag.isClosing ? '</div>' : `<div${tag.attributes}>`;
  const id = findAttribute(tag.attributes, 'id');
  return id ? `<span id="${escapeHtml(id)}"></span>` : '';
}

/**
 * Replaces, in place, the HTML that a site generator passes through and that the sanitiser would show as text. Players
 * are kept, scripts, styles and the like become empty `unknown` nodes, and other elements leave their content.
 */
export function simplifySiteHtml(root: ParentNode): void {
  const html = collectHtml(root);
  if (html === '') return;
  const closedNames = new Set(Array.from(html.matchAll(END_TAG), ([, name = '']) => name.toLowerCase()));
  if (hasPlayerTag(html)) replacePlayers(root);
  replaceHtmlElements(root, {
    element(element) {
      const { name, isBlock, line } = element;
      if (!OPAQUE.has(name) || !isElement(element, isBlock, closedNames)) return undefined;
      return [{ type: 'unknown', name: `<${name}>`, ...(isBlock && { block: true }), children: [], line }];
    },
    markup: (token, isBlock) => replaceMarkup(token, isBlock, closedNames),
  });
}
