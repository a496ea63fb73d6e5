/** Reads MediaWiki's uploads: `a/ab/Name.png`, and `archive/a/ab/20240131120000!Name.png` for earlier versions. */
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { lastSegment } from '../../../pages/names.js';
import { listFiles } from '../folder.js';
import type { ImportContext, SourceRevision } from '../importer.js';

export type RevisionInfo = Pick<SourceRevision, 'author' | 'comment' | 'minor'>;

/** What the dump records about an uploaded file. */
export interface FileRecord {
  /** The first revision of its description page. */
  description?: RevisionInfo;
  uploads: RevisionInfo[];
  hasContents?: boolean;
}

interface ImageVersion {
  path: string;
  /** When the next version replaced it. `undefined` for the current version. */
  replacedAt: number | undefined;
}

const NOT_UPLOADS = /^((thumb|temp|tmp|deleted|lockdir|transcoded|math|timeline|cache)\/|README$|index\.html$)/;
const ARCHIVED = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)!/;

/** Images resolve by file name from any page, so all uploads can share one folder, as they did in MediaWiki. */
export const attachmentName = (fileName: string): string => `Files/${fileName.replaceAll('_', ' ').normalize('NFC')}`;

/** Returns the versions of each file, oldest first, keyed by attachment name. */
export async function listImages(folder: string, context: ImportContext): Promise<Map<string, ImageVersion[]>> {
  const files = new Map<string, ImageVersion[]>();
  const paths = await listFiles(folder, (path) => context.reportLoss(path, 'it is a symbolic link'));
  for (const path of paths.filter((path) => !NOT_UPLOADS.test(path))) {
    const fileName = lastSegment(path);
    const stamp = path.startsWith('archive/') ? ARCHIVED.exec(fileName)?.[0] : '';
    if (stamp === undefined) continue;
    const replaced = Date.parse(stamp.replace(ARCHIVED, '$1-$2-$3T$4:$5:$6Z')) / 1000 || undefined;
    const name = attachmentName(fileName.slice(stamp.length));
    files.set(name, [...(files.get(name) ?? []), { path: join(folder, path), replacedAt: replaced }]);
  }
  const order = ({ replacedAt: replaced }: ImageVersion): number => replaced ?? Number.MAX_SAFE_INTEGER;
  for (const versions of files.values()) versions.sort((a, b) => order(a) - order(b));
  return files;
}

/** Without an upload record, a version is dated by when it replaced the previous one. */
async function inferRevisionInfo(
  versions: ImageVersion[],
  index: number,
  record: FileRecord | undefined,
): Promise<RevisionInfo> {
  const { path, replacedAt: replaced = Number.POSITIVE_INFINITY } = versions[index] as ImageVersion;
  const upload = record?.uploads.length === versions.length ? record.uploads[index] : undefined;
  const known = upload ?? (index === 0 ? record?.description : undefined);
  const time = known?.author.time ?? versions[index - 1]?.replacedAt ?? Math.floor((await stat(path)).mtimeMs / 1000);
  return {
    author: { name: known?.author.name ?? 'Import', email: '', time: Math.min(time, replaced - 1) },
    comment: known?.comment ?? '',
  };
}

/** Yields a revision for each version of each file, skipping files whose contents were in the dump. */
export async function* readImageRevisions(
  files: Map<string, ImageVersion[]>,
  records: Map<string, FileRecord>,
  context: ImportContext,
): AsyncGenerator<SourceRevision> {
  for (const [name, versions] of files) {
    const record = records.get(name);
    if (record?.hasContents) continue;
    for (const [index, { path }] of versions.entries()) {
      const content = await readFile(path).catch((error: Error) => context.reportLoss(name, error.message));
      if (content) yield { name, format: undefined, content, ...(await inferRevisionInfo(versions, index, record)) };
    }
  }
}
