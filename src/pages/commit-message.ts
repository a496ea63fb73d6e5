/** What Sheaf writes into commit messages and reads back: the summary, and trailers for what git has no field for. */

export interface CommitMessage {
  summary: string;
  minor?: boolean;
  /** Old and new paths. git guesses renames from likeness, and misses a short page whose links changed with it. */
  renames?: [from: string, to: string][];
  /** The files in which a merge met a conflict and kept both versions. */
  conflicts?: string[];
  /** Files that get a revision although their text stays, as when another wiki logged a move or a protection. */
  unchanged?: string[];
  /** Former paths whose revisions an admin releases from the rules that they have stayed under. */
  published?: string[];
}

const MAX_SUMMARY_LENGTH = 500;

/** A summary is one line, so that it can never pose as a trailer. */
export const oneLine = (text: string): string =>
  text
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .trim()
    .slice(0, MAX_SUMMARY_LENGTH)
    .toWellFormed();

/** Trailers hold paths from the top of the repository, so that they stay true whichever `folder` is served. */
export function formatMessage(message: CommitMessage, folder = ''): string {
  const { summary, minor, renames = [], conflicts = [], unchanged = [], published = [] } = message;
  const list = (...paths: string[]): string => JSON.stringify(paths.map((path) => folder + path));
  const trailers = renames.map((paths) => `Sheaf-Rename: ${list(...paths)}`);
  for (const path of conflicts) trailers.push(`Sheaf-Conflict: ${list(path)}`);
  for (const path of unchanged) trailers.push(`Sheaf-Unchanged: ${list(path)}`);
  for (const path of published) trailers.push(`Sheaf-Publish: ${list(path)}`);
  if (minor) trailers.push('Sheaf-Minor: true');
  return [oneLine(summary), trailers.join('\n')].filter(Boolean).join('\n\n');
}

/** The values of one kind of trailer, each a JSON list of paths. */
function pathTrailers(lines: string[], key: string): string[][] {
  return lines.flatMap((line) => {
    try {
      return line.startsWith(`${key}: `) ? [(JSON.parse(line.slice(key.length + 2)) as unknown[]).map(String)] : [];
    } catch {
      return [];
    }
  });
}

export function parseMessage(message: string, folder = ''): Required<CommitMessage> {
  const [subject = '', ...lines] = message.trim().split('\n');
  const inFolder = (key: string): string[][] =>
    pathTrailers(lines, key)
      .filter((paths) => paths.every((path) => path.startsWith(folder)))
      .map((paths) => paths.map((path) => path.slice(folder.length)));
  return {
    summary: oneLine(subject),
    minor: lines.includes('Sheaf-Minor: true'),
    renames: inFolder('Sheaf-Rename').map(([from = '', to = '']) => [from, to]),
    conflicts: inFolder('Sheaf-Conflict').flat(),
    unchanged: inFolder('Sheaf-Unchanged').flat(),
    published: inFolder('Sheaf-Publish').flat(),
  };
}
