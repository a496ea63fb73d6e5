import type { Node } from '../../markup/tree.js';
import { foldName } from '../../pages/names.js';
import { type Content, link, list, styled } from '../nodes.js';
import { definePlugin } from '../plugin.js';
import type { Subject } from '../plugin-data.js';

const MAX_ENTRIES = 1000;

export const SubjectTree = definePlugin({
  name: 'SubjectTree',
  description: 'Shows pages under the subjects that they name as their parents.',
  args: {
    root: { type: 'text', description: 'The subject to start from; by default, all that have no parent' },
    depth: { type: 'number', description: 'How many levels to show', default: 4 },
    suggestions: { type: 'boolean', description: 'Also show the parents that reviews suggest' },
  },
  run({ root, depth, suggestions }, wiki) {
    const { t } = wiki;
    const subjects = new Map(wiki.subjects(suggestions).map((subject) => [foldName(subject.name), subject]));
    let remainingEntries = MAX_ENTRIES;

    function renderBranch(name: string, ancestors: string[], suggested = false): Content[] {
      const key = foldName(name);
      const label = wiki.link(wiki.page(name) ?? { name, path: '', size: 0, meta: {} });
      const note = suggested && styled('span', 'badge', t('suggested'));
      const members = subjects.get(key)?.members ?? [];
      remainingEntries--;
      if (ancestors.includes(key)) return [label, ' ', styled('span', 'quiet', t('(see above)'))];
      if (members.length === 0) return [label, ' ', note];
      if (ancestors.length >= Math.min(depth, 20) || (ancestors.length > 0 && members.length > remainingEntries)) {
        return [
          label,
          ' ',
          note,
          ' ',
          link(wiki.addressWith({ root: name }), t('{count} pages', { count: members.length }), 'quiet'),
        ];
      }
      return [
        label,
        ' ',
        note,
        list(
          members
            .slice(0, MAX_ENTRIES)
            .map((member) => renderBranch(member.name, [...ancestors, key], member.suggested)),
        ),
      ];
    }

    const roots = root ? [wiki.page(root)?.name ?? root] : findRoots(subjects);
    const tree: Node = list(roots.slice(0, MAX_ENTRIES).map((name) => renderBranch(name, [])));
    return [roots.length > 0 ? tree : styled('p', 'quiet', t('No page names a subject yet.'))];
  },
});

/** Returns the subjects that have no parent, and one from each cycle that cannot be reached from those. */
function findRoots(subjects: Map<string, Subject>): string[] {
  const members = new Set(
    [...subjects.values()].flatMap((subject) => subject.members.map(({ name }) => foldName(name))),
  );
  const reached = new Set<string>();
  const roots: string[] = [];
  for (const [key, { name }] of [...subjects].sort(([a], [b]) => Number(members.has(a)) - Number(members.has(b)))) {
    if (reached.has(key)) continue;
    roots.push(name);
    const found = new Set([key]);
    for (const next of found) {
      if (reached.has(next)) continue;
      reached.add(next);
      for (const member of subjects.get(next)?.members ?? []) found.add(foldName(member.name));
    }
  }
  return roots;
}
