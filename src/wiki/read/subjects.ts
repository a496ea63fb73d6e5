import type { WikiFile } from '../../indexes/index.js';
import { compareText, foldName, sortKey } from '../../pages/names.js';
import { reviewsByPage } from '../review/reviews.js';
import type { View } from './view.js';

export interface Subject {
  name: string;
  /** `suggested` is set where only a review puts the page here. */
  members: { name: string; suggested: boolean }[];
}

/** Resolves a name in front matter to its page's name. If there is no such page, returns the name itself. */
export const subjectName = (view: View, written: string, from: WikiFile): string =>
  view.resolver.resolve({ kind: 'name', target: written }, from).name;

/** Returns every subject that some page names in `parents`, sorted by name. */
export function subjectsOf(view: View, withSuggestions: boolean): Subject[] {
  const subjects = new Map<string, Subject>();
  const reviews = withSuggestions ? reviewsByPage(view) : undefined;
  for (const page of view.pages()) {
    const { parents = [] } = page.meta;
    const suggested = reviews?.get(page)?.flatMap((review) => review.suggested_parent || []) ?? [];
    [...parents, ...suggested].forEach((written, at) => {
      const name = subjectName(view, written, page);
      const subject = subjects.get(foldName(name)) ?? { name, members: [] };
      subjects.set(foldName(name), subject);
      if (subject.members.at(-1)?.name !== page.name)
        subject.members.push({ name: page.name, suggested: at >= parents.length });
    });
  }
  return [...subjects.values()].sort((a, b) => compareText(sortKey(a.name), sortKey(b.name)));
}
