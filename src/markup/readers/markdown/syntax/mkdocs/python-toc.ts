import Slugger from 'github-slugger';
import { anchorFor, headingsOf, headingText } from '../../../../headings.js';
import type { Node, Root } from '../../../../tree.js';
import { textOf } from '../../../../walk.js';
import { buildToc } from '../../../constructs.js';
import { addBlockRule, type BlockRule } from '../../rules/block-rule.js';
import { pushBlock } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const MARKER: BlockRule = {
  name: 'python_toc',
  markers: '[',
  interrupts: false,
  match({ state, first, text }) {
    if (text !== '[TOC]') return undefined;
    return () => {
      pushBlock(state, buildToc(first + 1), first);
      return first + 1;
    };
  },
};

/** The text of a picture, such as a badge, is no part of a slug. */
function slugText(node: Node): string {
  if (node.type === 'image') return '';
  return 'children' in node && node.children.length > 0 ? node.children.map(slugText).join('') : textOf(node);
}

/** Unlike GitHub's, Python-Markdown's slugs are ASCII and have no runs of hyphens. */
const pythonSlug = (title: string): string =>
  title
    .normalize('NFKD')
    .replace(/[^\w \t\n-]/g, '')
    .trim()
    .toLowerCase()
    .replace(/[-\s]+/g, '-');

/** Gives a heading an anchor with Python-Markdown's id, unless some heading has that id anyway. */
function addAnchors(root: Root): void {
  const headings = headingsOf(root);
  const slugger = new Slugger();
  const ids = new Set(headings.map((one) => slugger.slug(anchorFor(one.explicitId ?? headingText(one)) || 'section')));
  const counts = new Map([['', 1]]);
  for (const { explicitId } of headings) if (explicitId) counts.set(explicitId, 1);
  for (const heading of headings.filter(({ explicitId }) => !explicitId)) {
    const slug = pythonSlug(slugText(heading));
    const count = counts.get(slug) ?? 0;
    counts.set(slug, count + 1);
    const id = count > 0 ? `${slug}_${count}` : slug;
    if (!ids.has(id)) heading.children.unshift({ type: 'anchor', id });
    ids.add(id);
  }
}

/** Python-Markdown's table of contents: the marker `[TOC]`, and its ids for headings. */
export const pythonToc: SyntaxExtension = { addRules: (parser) => addBlockRule(parser, MARKER), transform: addAnchors };
