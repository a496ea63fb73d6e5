import type { HtmlReadOptions } from '../../format.js';
import { MAX_NESTING, type Node, type Root } from '../../tree.js';
import { visit } from '../../walk.js';
import { type AddressOptions, resolve } from './addresses.js';
import { BLOCK_RULES } from './blocks.js';
import { attribute, type DomNode, type Element, isElement, lineOf, MAX_DEPTH, parseHtml, rawText } from './dom.js';
import { Flow, type Mark } from './flow.js';
import { INLINE_RULES, linkOf } from './inlines.js';
import { isWordMarker, wordLevelOf, wordLists } from './lists.js';
import type { PageReader, Scope } from './scope.js';
import { lookOfTag, looksIn, ownStyle, styleOf } from './styles.js';
import { idOf, isPermalink, type Survey, surveyOf } from './survey.js';

export { declaredEncoding } from './encoding.js';

const UNSEEN_TAGS = 'head title script style template xml svg datalist noembed noframes'.split(' ');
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

class HtmlReader implements PageReader {
  readonly addresses: AddressOptions;
  private readonly stripped: Set<string>;

  constructor(
    readonly survey: Survey,
    { baseUri, stripTags = [], ...addresses }: HtmlReadOptions,
  ) {
    const base = survey.base && resolve(survey.base, baseUri);
    this.addresses = { ...addresses, baseUri: base && URL.canParse(base) ? base : baseUri };
    this.stripped = new Set([...UNSEEN_TAGS, ...stripTags.map((tag) => tag.toLowerCase())]);
  }

  omits(element: Element): boolean {
    return (
      this.stripped.has(element.tagName) ||
      this.survey.notes.has(element) ||
      ownStyle(element).get('display') === 'none' ||
      isWordMarker(element) ||
      isPermalink(element)
    );
  }

  blocks(nodes: DomNode[], outer?: Scope): Node[] {
    const flow = new Flow();
    this.read(nodes, { page: this, marks: [], depth: 0, ...outer, flow, nesting: (outer?.nesting ?? 0) + 1 });
    return flow.finish();
  }

  private read(nodes: DomNode[], scope: Scope): void {
    const wordItems: Element[] = [];
    const endWordList = (): void => {
      if (wordItems.length > 0) for (const list of wordLists(wordItems.splice(0), scope)) scope.flow.addBlock(list);
    };
    for (const node of nodes) {
      if (isElement(node) && scope.nesting < MAX_CONTAINERS && wordLevelOf(node)) {
        wordItems.push(node);
        continue;
      }
      if (!isBlank(node)) endWordList();
      if (isElement(node)) this.element(node, scope);
      else if ('value' in node) scope.flow.addText(node.value, scope.marks, lineOf(node));
    }
    endWordList();
  }

  private element(element: Element, outer: Scope): void {
    if (this.omits(element)) return;
    const { flow } = outer;
    const scope = { ...outer, depth: outer.depth + 1, marks: this.marksIn(element, outer) };
    const isBlock = BLOCK_TAGS.has(element.tagName);
    if (isBlock) flow.endParagraph();
    if (INLINE_RULES.some((rule) => rule(element, scope))) return;
    this.anchor(element, flow);
    if (scope.nesting < MAX_CONTAINERS && BLOCK_RULES.some((rule) => rule(element, scope))) return;
    if (scope.depth > MAX_DEPTH)
      flow.addText(
        rawText(element, (inner) => !this.omits(inner)),
        scope.marks,
      );
    else if (element.tagName === 'q') this.quotation(element, scope);
    else this.read(element.childNodes, scope);
    if (isBlock) flow.endParagraph();
  }

  private quotation(element: Element, scope: Scope): void {
    scope.flow.addText('“', scope.marks, lineOf(element));
    this.read(element.childNodes, scope);
    scope.flow.addText('”', scope.marks);
  }

  /** Pages are full of ids. One is kept if the page links to it, or if it is an anchor as we write them. */
  private anchor(element: Element, flow: Flow): void {
    const id = idOf(element);
    if (!id || this.survey.headingIds.has(id)) return;
    const isOurs = element.tagName === 'span' && element.childNodes.length === 0 && !attribute(element, 'class');
    if (isOurs || this.survey.linkedIds.has(id)) flow.addAnchor(id);
  }

  private marksIn(element: Element, scope: Scope): Mark[] {
    const link = linkOf(element, scope);
    const marks = new Set(link ? [...scope.marks.filter((mark) => !isLink(mark)), link] : scope.marks);
    const own = lookOfTag(element);
    if (own) marks.add(own);
    for (const [look, isOn] of looksIn(styleOf(element, this.survey.sheet), element)) {
      const isImplied =
        look === 'strong'
          ? scope.isTitle || /^h\d$/.test(element.tagName)
          : look === 'underline' && [...marks].some(isLink);
      if (!isOn) marks.delete(look);
      else if (!isImplied) marks.add(look);
    }
    return [...marks];
  }
}

function dropRepeatedLabel(node: Node): void {
  if (node.type !== 'wikiLink') return;
  const [only, second] = node.children;
  if (!second && only?.type === 'text' && only.value === node.target) node.children = [];
}

/** Reads a page or a fragment of HTML. Addresses are only written down: nothing is fetched. */
export function readHtml(source: string, options: HtmlReadOptions = {}): Root {
  const document = parseHtml(source);
  const survey = surveyOf(document);
  const reader = new HtmlReader(survey, options);
  const root: Root = { type: 'root', children: reader.blocks(document.childNodes) };
  for (const [note, identifier] of survey.notes) {
    const children = reader.blocks(note.childNodes);
    root.children.push({ type: 'footnoteDefinition', identifier, line: lineOf(note), children });
  }
  visit(root, dropRepeatedLabel);
  if (survey.title) root.meta = { title: survey.title };
  return root;
}
