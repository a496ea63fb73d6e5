import { lastSegment } from '../names.js';
import type { Flavour } from './flavour.js';
import { hyphensAsSpaces } from './titles.js';

/** A repository of Markdown that no tool has marked, as a code host shows it. */
export const MARKDOWN: Flavour = {
  title: 'Markdown',
  // Notes from Obsidian often come without its settings, and their block ids mean nothing else.
  syntax: ['block-ids'],
  openSite: (folder) => ({ folder, roots: [folder] }),
  titleOf: ({ name }, heading) =>
    heading ?? (/^\p{Lu}\S*$/u.test(lastSegment(name)) ? hyphensAsSpaces(name) : undefined),
  hasSubpages: true,
  usesWikiLinks: true,
};
