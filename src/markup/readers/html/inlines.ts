import { anchorFor } from '../../headings.js';
import type { Alignment, Image, Link, Node, WikiLink } from '../../tree.js';
import { percentDecode } from '../../urls.js';
import { linkTo, resolve } from './addresses.js';
import { attribute, classesOf, type Element, findElement, lineOf, rawText } from './dom.js';
import type { ElementRule, Scope } from './scope.js';

const LINK_BACK_FROM_NOTE = /^#_?(?:user-content-)?(?:fnref|ftnref)/;
const TEX_DELIMITERS = /^\\[([]([\s\S]*)\\[)\]]$/;
const EMBEDDED_MEDIA = /^(?:iframe|video|audio|embed)$/;

export const alignmentIn = (value: string | undefined): Alignment | undefined =>
  (['left', 'center', 'right'] as const).find((side) => side === value?.toLowerCase());

function image(element: Element, { page, flow, marks }: Scope): boolean {
  if (element.tagName !== 'img') return false;
  const source = attribute(element, 'src')?.trim();
  const alt = attribute(element, 'alt') ?? '';
  const sizeOf = (name: string): string | undefined => /^\d+%?/.exec(attribute(element, name) ?? '')?.[0];
  const side = classesOf(element).find((name) => name.startsWith('align-'));
  const node: Image = {
    type: 'image',
    url: resolve(source ?? '', page.addresses.baseUri),
    alt,
    title: attribute(element, 'title'),
    width: sizeOf('width'),
    height: sizeOf('height'),
    align: alignmentIn(side?.replace('align-', '') ?? attribute(element, 'align')),
    line: lineOf(element),
  };
  if (source) flow.addInline(node, marks, node.line);
  else if (alt) flow.addText(alt, marks, node.line);
  return true;
}

/** A film or a frame becomes a link to what it shows. */
function media(element: Element, { page, flow, marks }: Scope): boolean {
  if (!EMBEDDED_MEDIA.test(element.tagName)) return false;
  const source = attribute(findElement(element, (one) => one.tagName === 'source') ?? element, 'src');
  if (!source) return element.tagName === 'iframe';
  const url = resolve(source, page.addresses.baseUri);
  const looks = marks.filter((mark) => typeof mark === 'string');
  flow.addText(attribute(element, 'title') || url, [...looks, { type: 'link', url, children: [] }], lineOf(element));
  return true;
}

/** The TeX of a formula, as we and pandoc write it, or from the annotation that KaTeX and MediaWiki keep. */
function texOf(element: Element): string | undefined {
  const classes = classesOf(element);
  const isPlain = classes.includes('math') && element.childNodes.every((child) => child.nodeName === '#text');
  if (isPlain) return rawText(element).trim().replace(TEX_DELIMITERS, '$1');
  if (element.tagName !== 'math' && !classes.some((name) => /^(?:math|katex|mwe-math-element)$/.test(name)))
    return undefined;
  const annotation = findElement(element, (one) => attribute(one, 'encoding') === 'application/x-tex');
  return annotation && rawText(annotation).trim();
}

function formula(element: Element, { flow, marks }: Scope): boolean {
  const value = texOf(element);
  if (!value) return false;
  const line = lineOf(element);
  const isBlock =
    element.tagName === 'div' || classesOf(element).includes('display') || attribute(element, 'display') === 'block';
  if (isBlock) flow.addBlock({ type: 'math', value, line });
  else flow.addInline({ type: 'inlineMath', value }, marks, line);
  return true;
}

function footnoteLink(element: Element, { page, flow, marks }: Scope): boolean {
  const href = element.tagName === 'a' ? attribute(element, 'href') : undefined;
  if (!href?.startsWith('#') || page.survey.notes.size === 0) return false;
  const identifier = page.survey.noteIds.get(percentDecode(href.slice(1)));
  if (!identifier) return LINK_BACK_FROM_NOTE.test(href);
  const reference: Node = { type: 'footnoteReference', identifier };
  flow.addInline(
    reference,
    marks.filter((mark) => typeof mark === 'string' && mark !== 'superscript'),
    lineOf(element),
  );
  return true;
}

function lineBreak(element: Element, { flow, marks }: Scope): boolean {
  if (element.tagName === 'br') flow.addBreak(marks);
  return element.tagName === 'br';
}

/** The link that an element makes of its content. */
export function linkOf(element: Element, { page }: Scope): Link | WikiLink | undefined {
  const href = element.tagName === 'a' ? attribute(element, 'href')?.trim() : undefined;
  if (!href || /^javascript:/i.test(href)) return undefined;
  const [title, line] = [attribute(element, 'title'), lineOf(element)];
  if (!href.startsWith('#')) return { ...linkTo(href, title, page.addresses), line };
  const heading = page.survey.headingIds.get(percentDecode(href.slice(1)));
  return { type: 'link', url: `#${heading ?? anchorFor(percentDecode(href.slice(1)))}`, title, line, children: [] };
}

export const INLINE_RULES: ElementRule[] = [lineBreak, image, media, formula, footnoteLink];
