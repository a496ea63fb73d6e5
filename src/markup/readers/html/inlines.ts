import { anchorFor } from '../../headings.js';
import type { Image, Link, Node, WikiLink } from '../../tree.js';
import { percentDecode } from '../../urls.js';
import { parseAlignment } from '../constructs.js';
import type { ElementContext, ElementRule } from './context.js';
import { attribute, classesOf, type Element, findElement, lineOf, rawText } from './dom.js';
import { linkTo, resolveUrl } from './links.js';

const FOOTNOTE_BACKLINK = /^#_?(?:user-content-)?(?:fnref|ftnref)/;
const TEX_DELIMITERS = /^\\[([]([\s\S]*)\\[)\]]$/;
const EMBEDDED_MEDIA = /^(?:iframe|video|audio|embed)$/;

/** Returns `undefined` unless the value is `left`, `center` or `right`, in any case. */
function image(element: Element, { reader, builder, marks }: ElementContext): boolean {
  if (element.tagName !== 'img') return false;
  const source = attribute(element, 'src')?.trim();
  const alt = attribute(element, 'alt') ?? '';
  const sizeOf = (name: string): string | undefined => /^\d+%?/.exec(attribute(element, name) ?? '')?.[0];
  const side = classesOf(element).find((name) => name.startsWith('align-'));
  const node: Image = {
    type: 'image',
    url: resolveUrl(source ?? '', reader.linkOptions.baseUri),
    alt,
    title: attribute(element, 'title'),
    width: sizeOf('width'),
    height: sizeOf('height'),
    align: parseAlignment(side?.replace('align-', '') ?? attribute(element, 'align')),
    line: lineOf(element),
  };
  if (source) builder.addInline(node, marks, node.line);
  else if (alt) builder.addText(alt, marks, node.line);
  return true;
}

/** Embedded media or an iframe becomes a link to its source. */
function media(element: Element, { reader, builder, marks }: ElementContext): boolean {
  if (!EMBEDDED_MEDIA.test(element.tagName)) return false;
  const source = attribute(findElement(element, (child) => child.tagName === 'source') ?? element, 'src');
  if (!source) return element.tagName === 'iframe';
  const url = resolveUrl(source, reader.linkOptions.baseUri);
  const formats = marks.filter((mark) => typeof mark === 'string');
  builder.addText(
    attribute(element, 'title') || url,
    [...formats, { type: 'link', url, children: [] }],
    lineOf(element),
  );
  return true;
}

/** Returns a formula's TeX, as Sheaf and pandoc write it, or from the annotation that KaTeX and MediaWiki keep. */
function texOf(element: Element): string | undefined {
  const classes = classesOf(element);
  const isPlain = classes.includes('math') && element.childNodes.every((child) => child.nodeName === '#text');
  if (isPlain) return rawText(element).trim().replace(TEX_DELIMITERS, '$1');
  if (element.tagName !== 'math' && !classes.some((name) => /^(?:math|katex|mwe-math-element)$/.test(name)))
    return undefined;
  const annotation = findElement(element, (child) => attribute(child, 'encoding') === 'application/x-tex');
  return annotation && rawText(annotation).trim();
}

function formula(element: Element, { builder, marks }: ElementContext): boolean {
  const value = texOf(element);
  if (!value) return false;
  const line = lineOf(element);
  const isBlock =
    element.tagName === 'div' || classesOf(element).includes('display') || attribute(element, 'display') === 'block';
  if (isBlock) builder.addBlock({ type: 'math', value, line });
  else builder.addInline({ type: 'inlineMath', value }, marks, line);
  return true;
}

function footnoteLink(element: Element, { reader, builder, marks }: ElementContext): boolean {
  const href = element.tagName === 'a' ? attribute(element, 'href') : undefined;
  if (!href?.startsWith('#') || reader.scan.footnotes.size === 0) return false;
  const identifier = reader.scan.footnoteNumbers.get(percentDecode(href.slice(1)));
  if (!identifier) return FOOTNOTE_BACKLINK.test(href);
  const reference: Node = { type: 'footnoteReference', identifier };
  builder.addInline(
    reference,
    marks.filter((mark) => typeof mark === 'string' && mark !== 'superscript'),
    lineOf(element),
  );
  return true;
}

function lineBreak(element: Element, { builder, marks }: ElementContext): boolean {
  if (element.tagName === 'br') builder.addBreak(marks);
  return element.tagName === 'br';
}

/** Returns an `<a>` as a link without children, or `undefined` for other elements and empty or `javascript:` URLs. */
export function linkOf(element: Element, { reader }: ElementContext): Link | WikiLink | undefined {
  const href = element.tagName === 'a' ? attribute(element, 'href')?.trim() : undefined;
  if (!href || /^javascript:/i.test(href)) return undefined;
  const [title, line] = [attribute(element, 'title'), lineOf(element)];
  if (!href.startsWith('#')) return { ...linkTo(href, title, reader.linkOptions), line };
  const heading = reader.scan.headingIds.get(percentDecode(href.slice(1)));
  return { type: 'link', url: `#${heading ?? anchorFor(percentDecode(href.slice(1)))}`, title, line, children: [] };
}

export const INLINE_RULES: ElementRule[] = [lineBreak, image, media, formula, footnoteLink];
