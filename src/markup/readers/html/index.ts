import type { HtmlReadOptions } from '../../format.js';
import { MAX_NESTING, type Node, type Root } from '../../tree.js';
import { visit } from '../../walk.js';
import { BlockBuilder, type Mark } from './block-builder.js';
import { BLOCK_RULES } from './blocks.js';
import type { ContentReader, ElementContext } from './context.js';
import { type DocumentScan, idOf, isPermalink, scanDocument } from './document-scan.js';
import { attribute, type DomNode, type Element, isElement, lineOf, MAX_DEPTH, parseHtml, rawText } from './dom.js';
import { INLINE_RULES, linkOf } from './inlines.js';
import { type LinkOptions, resolveUrl } from './links.js';
import { isMsWordListMarker, msWordListLevel, readMsWordLists } from './lists.js';
import { formatOfTag, formatsOfStyle, inlineStyleOf, styleOf } from './styles.js';

export { declaredEncoding } from './encoding.js';

const INVISIBLE_TAGS = 'head title script style template xml svg datalist noembed noframes'.split(' ');
const BLOCK_TAGS = new Set(
  `address article aside blockquote caption center dd details dialog dir div dl dt fieldset figcaption figure footer
  form h1 h2 h3 h4 h5 h6 header hgroup legend li main menu nav ol option p pre section summary table td th tr ul`.split(
    /\s+/,
  ),
);
/** A container takes up to three levels of the tree: a table, its row and its cell. */
const MAX_CONTAINERS = MAX_NESTING / 3;

const isLink = (mark: Mark): boolean => typeof mark !== 'string';
const isBlank = (node: DomNode): boolean => !isElement(node) && !('value' in node && node.value.trim());

class HtmlReader implements ContentReader {
  readonly linkOptions: LinkOptions;
  private readonly strippedTags: Set<string>;

  constructor(
    readonly scan: DocumentScan,
    { baseUri, stripTags = [], ...addresses }: HtmlReadOptions,
  ) {
    const base = scan.base && resolveUrl(scan.base, baseUri);
    this.linkOptions = { ...addresses, baseUri: base && URL.canParse(base) ? base : baseUri };
    this.strippedTags = new Set([...INVISIBLE_TAGS, ...stripTags.map((tag) => tag.toLowerCase())]);
  }

  isOmitted(element: Element): boolean {
    return (
      this.strippedTags.has(element.tagName) ||
      this.scan.footnotes.has(element) ||
      inlineStyleOf(element).get('display') === 'none' ||
      isMsWordListMarker(element) ||
      isPermalink(element)
    );
  }

  readBlocks(nodes: DomNode[], outer?: ElementContext): Node[] {
    const builder = new BlockBuilder();
    this.read(nodes, {
      reader: this,
      marks: [],
      depth: 0,
      ...outer,
      builder,
      containerDepth: (outer?.containerDepth ?? 0) + 1,
    });
    return builder.finish();
  }

  private read(nodes: DomNode[], context: ElementContext): void {
    const msWordItems: Element[] = [];
    const endMsWordList = (): void => {
      if (msWordItems.length > 0)
        for (const list of readMsWordLists(msWordItems.splice(0), context)) context.builder.addBlock(list);
    };
    for (const node of nodes) {
      if (isElement(node) && context.containerDepth < MAX_CONTAINERS && msWordListLevel(node)) {
        msWordItems.push(node);
        continue;
      }
      if (!isBlank(node)) endMsWordList();
      if (isElement(node)) this.readElement(node, context);
      else if ('value' in node) context.builder.addText(node.value, context.marks, lineOf(node));
    }
    endMsWordList();
  }

  private readElement(element: Element, outer: ElementContext): void {
    if (this.isOmitted(element)) return;
    const { builder } = outer;
    const context = { ...outer, depth: outer.depth + 1, marks: this.marksFor(element, outer) };
    const isBlock = BLOCK_TAGS.has(element.tagName);
    if (isBlock) builder.endParagraph();
    if (INLINE_RULES.some((rule) => rule(element, context))) return;
    this.addAnchor(element, builder);
    if (context.containerDepth < MAX_CONTAINERS && BLOCK_RULES.some((rule) => rule(element, context))) return;
    if (context.depth > MAX_DEPTH)
      builder.addText(
        rawText(element, (inner) => !this.isOmitted(inner)),
        context.marks,
      );
    else if (element.tagName === 'q') this.readQuotation(element, context);
    else this.read(element.childNodes, context);
    if (isBlock) builder.endParagraph();
  }

  private readQuotation(element: Element, context: ElementContext): void {
    context.builder.addText('“', context.marks, lineOf(element));
    this.read(element.childNodes, context);
    context.builder.addText('”', context.marks);
  }

  /** Most ids are noise. Keep one only if the page links to it, or if it is an anchor as Sheaf writes them. */
  private addAnchor(element: Element, builder: BlockBuilder): void {
    const id = idOf(element);
    if (!id || this.scan.headingIds.has(id)) return;
    const isOurs = element.tagName === 'span' && element.childNodes.length === 0 && !attribute(element, 'class');
    if (isOurs || this.scan.linkedIds.has(id)) builder.addAnchor(id);
  }

  private marksFor(element: Element, context: ElementContext): Mark[] {
    const link = linkOf(element, context);
    const marks = new Set(link ? [...context.marks.filter((mark) => !isLink(mark)), link] : context.marks);
    const tagFormat = formatOfTag(element);
    if (tagFormat) marks.add(tagFormat);
    for (const [format, isOn] of formatsOfStyle(styleOf(element, this.scan.sheet), element)) {
      const isImplied =
        format === 'strong'
          ? context.isHeader || /^h\d$/.test(element.tagName)
          : format === 'underline' && [...marks].some(isLink);
      if (!isOn) marks.delete(format);
      else if (!isImplied) marks.add(format);
    }
    return [...marks];
  }
}

function dropRepeatedLabel(node: Node): void {
  if (node.type !== 'wikiLink') return;
  const [only, second] = node.children;
  if (!second && only?.type === 'text' && only.value === node.target) node.children = [];
}

/** Reads an HTML document or fragment. URLs are only recorded, never fetched. */
export function readHtml(source: string, options: HtmlReadOptions = {}): Root {
  const document = parseHtml(source);
  const scan = scanDocument(document);
  const reader = new HtmlReader(scan, options);
  const root: Root = { type: 'root', children: reader.readBlocks(document.childNodes) };
  for (const [footnote, identifier] of scan.footnotes) {
    const children = reader.readBlocks(footnote.childNodes);
    root.children.push({ type: 'footnoteDefinition', identifier, line: lineOf(footnote), children });
  }
  visit(root, dropRepeatedLabel);
  if (scan.title) root.meta = { title: scan.title };
  return root;
}
