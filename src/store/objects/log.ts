import type { Git } from '../git.js';
import { pathFromBytes } from '../path-bytes.js';
import type { Commit } from './commits.js';
import type { FileChange, TreeEntry } from './trees.js';

export interface LoggedCommit extends Commit {
  /** One list of changes for each parent that it differs from. A root commit has one, against the empty tree. */
  diffs: FileChange[][];
}

const HEADER_FIELDS = 5;
/** Every option that the user's configuration could set otherwise is spelt out. */
const SETTINGS = ['log.diffMerges=separate', 'log.follow=false', 'diff.relative=false'];
const LOG_ARGS = [
  ...['--literal-pathspecs', 'log'],
  ...['-z', '--raw', '--no-abbrev', '--root', '-m', '--no-color', '--no-show-signature', '--encoding=UTF-8'],
  ...['--ignore-submodules=none', '--format=%x01%H %P%x00%aN%x00%aE%x00%at%x00%B'],
];

const toEntry = (mode: string, oid: string): TreeEntry | undefined => (mode === '000000' ? undefined : { mode, oid });

/** Reads one change in git's raw format: `:mode mode oid oid status`, then one path, or two for a rename. */
function parseRawChange(status: Buffer, first: Buffer, second?: Buffer): FileChange {
  const at = status.indexOf(58);
  const part = (start: number, length: number): string => status.toString('latin1', at + start, at + start + length);
  const change = { before: toEntry(part(1, 6), part(15, 40)), after: toEntry(part(8, 6), part(56, 40)) };
  return second
    ? { path: pathFromBytes(second), ...change, from: pathFromBytes(first) }
    : { path: pathFromBytes(first), ...change };
}

const isRename = (status: Buffer): boolean => status[status.indexOf(58) + 97] === 82;

/** Parses the NUL-separated fields of git's `--raw -z` output. */
export function parseRawChanges(fields: Buffer[]): FileChange[] {
  const changes: FileChange[] = [];
  for (let at = 0; at < fields.length; ) {
    const record = fields.slice(at, at + (isRename(fields[at] as Buffer) ? 3 : 2)) as [Buffer, Buffer, Buffer?];
    changes.push(parseRawChange(...record));
    at += record.length;
  }
  return changes;
}

function parseHeader(fields: Buffer[]): LoggedCommit {
  const [ids = '', name = '', email = '', time, message = ''] = fields.map(String);
  const [oid = '', ...parents] = ids
    .slice(ids.indexOf('\x01') + 1)
    .trim()
    .split(' ');
  return {
    oid,
    parents,
    author: { name, email, time: Number(time) },
    message,
    diffs: [],
  };
}

/** Yields the commits that `git log` selects, with their changes, in its order. */
export async function* readLog(git: Git, selection: string[], { renames = true } = {}): AsyncGenerator<LoggedCommit> {
  let commit: LoggedCommit | undefined;
  let diff: FileChange[] = [];
  let record: Buffer[] = [];
  const args = [...LOG_ARGS, ...(renames ? ['-M', '-l1000'] : ['--no-renames']), ...selection];
  for await (const fields of git.withConfig(SETTINGS).fields(args)) {
    for (const field of fields) {
      if (record.length === 0 && field.length < 2) continue;
      record.push(field);
      const [head, first, second] = record as [Buffer, Buffer, Buffer?];
      const isHeader = head[head[0] === 10 ? 1 : 0] === 1;
      if (record.length < (isHeader ? HEADER_FIELDS : isRename(head) ? 3 : 2)) continue;
      if (isHeader) {
        // A merge has its header repeated before the changes against each parent.
        const next = parseHeader(record);
        if (commit && commit.oid !== next.oid) yield commit;
        if (commit?.oid !== next.oid) commit = next;
        diff = [];
      } else if (diff.push(parseRawChange(head, first, second)) === 1) commit?.diffs.push(diff);
      record = [];
    }
  }
  if (commit) yield commit;
}

/** Replaces each rename with a removal and an addition. */
export const splitRenames = (changes: FileChange[]): FileChange[] =>
  changes.flatMap(({ path, from, before, after }): FileChange[] =>
    from === undefined
      ? [{ path, before, after }]
      : [
          { path: from, before },
          { path, after },
        ],
  );

/** Returns the changes that a commit itself made. For a merge, those are the files that differ from every parent. */
export function ownChanges({ parents, diffs }: LoggedCommit): FileChange[] {
  const [first = [], ...others] = diffs;
  if (parents.length < 2) return first;
  if (diffs.length < parents.length) return [];
  const paths = others.map((diff) => new Set(splitRenames(diff).map((change) => change.path)));
  return splitRenames(first).filter((change) => paths.every((changed) => changed.has(change.path)));
}
