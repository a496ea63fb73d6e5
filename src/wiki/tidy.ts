import { foldCase } from '../pages/names.js';
import { canonicalStem, extensionOf } from '../pages/paths.js';
import { type MovePlan, type Moves, planMoves } from './move.js';
import type { View } from './view.js';

/** Plans to move every stray into its shard. `blocked` are those whose place another file has. */
export async function planTidying(view: View): Promise<MovePlan & { blocked: string[] }> {
  const { catalog } = view.wiki.indexes;
  const files = [...catalog.allFiles()];
  const taken = new Set(files.map(({ path }) => foldCase(path)));
  const moves: Moves = new Map();
  const blocked: string[] = [];
  for (const file of catalog.layout === 'sharded' ? files : []) {
    const { kind, name } = file;
    // A file that belongs to no page has no shard of its own.
    if (kind !== 'page' && !(kind === 'attachment' && name.includes('/'))) continue;
    const path = canonicalStem(name, 'sharded') + (kind === 'page' ? `.${extensionOf(file.path)}` : '');
    if (path === file.path) continue;
    const isTaken = taken.has(foldCase(path)) && foldCase(path) !== foldCase(file.path);
    if (isTaken || (kind === 'page' && !file.isPage)) blocked.push(file.path);
    else moves.set(file, { name, path });
    taken.add(foldCase(path));
  }
  return { ...(await planMoves(view, moves)), blocked };
}
