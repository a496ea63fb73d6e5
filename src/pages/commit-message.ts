/** Formats and parses Sheaf's commit messages: a summary, and trailers for data that git has no field for. */

export interface CommitMessage {
  summary: string;
  minor?: boolean;
  /** Old and new paths. git detects renames by similarity, and misses a short page whose links changed too. */
  renames?: [from: string, to: string][];
  /** The files in which a merge had a conflict and kept both versions. */
  conflicts?: string[];
  /** Files that get a revision although their text is the same, as when another wiki logged a move or a protection. */
  unchanged?: string[];
  /** Former paths whose revisions an admin releases from the read rules that still covered them. */
  published?: string[];
}

const MAX_SUMMARY_LENGTH = 500;

/** Reduces text to one line of limited length, so that a summary can never be parsed as a trailer. */
export const toSummaryLine = (text: string): string =>
  text
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .trim()
    .slice(0, MAX_SUMMARY_LENGTH)
    .toWellFormed();

/** Formats a message. Paths get the prefix `folder`, so that trailers stay valid whichever folder is served. */
export function formatCommitMessage(message: CommitMessage, folder = ''): string {
  const { summary, minor, renames = [], conflicts = [], unchanged = [], published = [] } = message;
  const formatPaths = (...paths: string[]): string => JSON.stringify(paths.map((path) => folder + path));
  const trailers = renames.map((paths) => `Sheaf-Rename: ${formatPaths(...paths)}`);
  for (const path of conflicts) trailers.push(`Sheaf-Conflict: ${formatPaths(path)}`);
  for (const path of unchanged) trailers.push(`Sheaf-Unchanged: ${formatPaths(path)}`);
  for (const path of published) trailers.push(`Sheaf-Publish: ${formatPaths(path)}`);
  if (minor) trailers.push('Sheaf-Minor: true');
  return [toSummaryLine(summary), trailers.join('\n')].filter(Boolean).join('\n\n');
}

/** Returns the values of the trailers named `key`, each a JSON list of paths. Malformed ones are skipped. */
function parsePathTrailers(lines: string[], key: string): string[][] {
  return lines.flatMap((line) => {
    try {
      return line.startsWith(`${key}: `) ? [(JSON.parse(line.slice(key.length + 2)) as unknown[]).map(String)] : [];
    } catch {
      return [];
    }
  });
}

/** Parses a message. Paths are made relative to `folder`, and trailers with a path outside it are dropped. */
export function parseCommitMessage(message: string, folder = ''): Required<CommitMessage> {
  const [subject = '', ...lines] = message.trim().split('\n');
  const trailersInFolder = (key: string): string[][] =>
    parsePathTrailers(lines, key)
      .filter((paths) => paths.every((path) => path.startsWith(folder)))
      .map((paths) => paths.map((path) => path.slice(folder.length)));
  return {
    summary: toSummaryLine(subject),
    minor: lines.includes('Sheaf-Minor: true'),
    renames: trailersInFolder('Sheaf-Rename').map(([from = '', to = '']) => [from, to]),
    conflicts: trailersInFolder('Sheaf-Conflict').flat(),
    unchanged: trailersInFolder('Sheaf-Unchanged').flat(),
    published: trailersInFolder('Sheaf-Publish').flat(),
  };
}
