/** Puts the anchors of labels and sections into the tree. */
import Slugger from 'github-slugger';
import { anchorFor, headingsOf, headingText } from '../../headings.js';
import type { Node, NodeOf, ParentNode, Root } from '../../tree.js';
import { textOf, visit } from '../../walk.js';
import { normalizeName, type RstState } from './state.js';

type Anchor = NodeOf<'anchor'>;

/** The blocks whose text can serve as the title of a label. */
const TITLE_TYPES = new Set<Node['type']>(['heading', 'definitionTerm', 'title', 'tableCaption']);
/** A paragraph that holds only one of these stands for blocks, and must hold nothing else. */
const EXPANDED_TYPES = new Set<Node['type'] | undefined>(['plugin', 'include', 'video']);
/** The blocks whose children cannot be paragraphs. */
const STRUCTURE_TYPES = new Set<Node['type']>(['list', 'definitionList', 'table', 'tableRow', 'tabs']);

/** Returns the id that docutils gives to a name, which links from other sites use. It may be empty. */
const docutilsId = (name: string): string =>
  name
    .toLowerCase()
    .normalize('NFKD')
    .replace(/[^\0-~]/g, '')
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^[-\d]+|-$/g, '');

/** Moves each anchor that stands between blocks into the text that follows it, which gives its label a title. */
export function placeAnchors(root: Root, state: RstState): void {
  let waiting: Anchor[] = [];
  const takeWaiting = (): Anchor[] => {
    const anchors = waiting;
    waiting = [];
    return anchors;
  };
  const asBlock = (): Node[] => (waiting.length > 0 ? [{ type: 'paragraph', children: takeWaiting() }] : []);

  const prependTo = (block: ParentNode): void => {
    if (waiting.length === 0) return;
    const title = TITLE_TYPES.has(block.type) && textOf(block).trim();
    if (title) for (const { id } of waiting) state.setLabelTitle(id, title);
    block.children = [...takeWaiting(), ...block.children];
  };

  const place = (parent: ParentNode): void => {
    parent.children = parent.children.flatMap((node): Node[] => {
      if (node.type === 'anchor') {
        waiting.push(node);
        return [];
      }
      const isText =
        node.type === 'paragraph' ? !EXPANDED_TYPES.has(node.children[0]?.type) : TITLE_TYPES.has(node.type);
      if (!('children' in node) || node.type === 'compositeCode' || (node.type === 'paragraph' && !isText))
        return STRUCTURE_TYPES.has(parent.type) ? [node] : [...asBlock(), node];
      if (isText) prependTo(node);
      else place(node);
      return [node];
    });
  };
  place(root);
  root.children.push(...asBlock());
}

/**
 * Adds the ids that docutils would give to sections and labels, where they differ from ours. Returns the id of each
 * section by its normalised title.
 */
export function addSectionAnchors(root: Root, state: RstState): Map<string, string> {
  const slugger = new Slugger();
  const sections = headingsOf(root).map((heading) => {
    const title = headingText(heading);
    return { heading, title, id: slugger.slug(anchorFor(title) || 'section') };
  });
  const usedIds = new Set(sections.map(({ id }) => id));
  visit(root, (node) => node.type === 'anchor' && usedIds.add(anchorFor(node.id)));

  const idByTitle = new Map<string, string>();
  for (const { heading, title, id } of sections) {
    const name = normalizeName(title);
    if (!idByTitle.has(name)) idByTitle.set(name, id);
    const anchors = heading.children.filter((node) => node.type === 'anchor');
    // A label with the heading's own id needs no second element with that id.
    const same = anchors.find((anchor) => anchorFor(anchor.id) === id && state.labels.has(anchor.id));
    if (same) heading.explicitId = same.id;
    const added: Node[] = [];
    for (const extra of [title, ...anchors.map((anchor) => anchor.id)].map(docutilsId)) {
      if (extra && !usedIds.has(extra)) added.push({ type: 'anchor', id: extra });
      usedIds.add(extra);
    }
    heading.children = [...added, ...heading.children.filter((node) => node !== same)];
  }
  return idByTitle;
}
