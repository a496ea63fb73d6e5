/** Groups the files of a data folder by the page or media file that they belong to. */
import { lstat } from 'node:fs/promises';
import { join } from 'node:path';
import { percentDecode } from '../../../markup/urls.js';
import { listFiles } from '../folder.js';
import type { ImportContext } from '../importer.js';
import type { Installation } from './installation.js';

/** The paths of all the files that DokuWiki keeps for one page or media file. */
export interface PageRecord {
  name: string;
  /** `undefined` for a media file. */
  format: 'dokuwiki' | undefined;
  current?: string;
  changeLog?: string;
  /** The files of old revisions, keyed by time. */
  attic: Map<number, string>;
}

interface DataFolder {
  folder: string;
  format: PageRecord['format'];
  field: 'current' | 'changeLog' | 'attic';
  /** Matches a path in the folder. The record's name is the group `stem` followed by the group `extension`. */
  pattern: RegExp;
}

/** Skips the wiki-wide logs, whose names start with an underscore, which a page's name cannot. */
const CHANGE_LOG = /^(?!_)(?<stem>.+)\.changes$/;

const DATA_FOLDERS: DataFolder[] = [
  { folder: 'pages', format: 'dokuwiki', field: 'current', pattern: /^(?<stem>.+)\.txt$/ },
  { folder: 'attic', format: 'dokuwiki', field: 'attic', pattern: /^(?<stem>.+)\.(?<time>\d+)\.txt(\.gz|\.bz2)?$/ },
  { folder: 'meta', format: 'dokuwiki', field: 'changeLog', pattern: CHANGE_LOG },
  { folder: 'media', format: undefined, field: 'current', pattern: /^(?!_dummy$)(?<stem>.+)$/ },
  {
    folder: 'media_attic',
    format: undefined,
    field: 'attic',
    pattern: /^(?<stem>.+)\.(?<time>\d+)(?<extension>\.[^./]+)$/,
  },
  { folder: 'media_meta', format: undefined, field: 'changeLog', pattern: CHANGE_LOG },
];

/** The `safe` encoding writes a character as `%` and its code point minus 32 in base 36, and ends a run with `]`. */
const SAFE_RUN = /((?:%[\da-z]{1,4})+)\]/g;

const decodeSafeRun = (run: string): string =>
  run.replace(/%(\w+)/g, (_, code: string) => String.fromCodePoint(Math.min(Number.parseInt(code, 36) + 32, 0x10ffff)));

/** An id contains neither `%` nor `]`, so the encoding can be detected from the file name alone. */
const decodeName = (path: string): string =>
  percentDecode(path.replace(SAFE_RUN, (_, run: string) => decodeSafeRun(run)));

export async function readPageRecords({ pages, data }: Installation, context: ImportContext): Promise<PageRecord[]> {
  const records = new Map<string, PageRecord>();
  for (const { folder, format, field: holds, pattern } of DATA_FOLDERS) {
    const directory = folder === 'pages' ? pages : data && join(data, folder);
    if (!directory) continue;
    const found = await lstat(directory).catch(() => undefined);
    if (found?.isSymbolicLink()) context.reportLoss(folder, 'it is a symbolic link');
    if (!found?.isDirectory()) continue;
    for (const path of await listFiles(directory, (link) =>
      context.reportLoss(`${folder}/${link}`, 'it is a symbolic link'),
    )) {
      const { stem, time, extension = '' } = pattern.exec(path)?.groups ?? {};
      if (!stem) continue;
      const name = decodeName(stem + extension);
      const record: PageRecord = records.get(`${format} ${name}`) ?? { name, format, attic: new Map() };
      records.set(`${format} ${name}`, record);
      const file = join(directory, path);
      if (holds === 'attic') record.attic.set(Number(time), file);
      else if (record[holds]) context.reportLoss(`${folder}/${path}`, 'another file has this name in another encoding');
      else record[holds] = file;
    }
  }
  return [...records.values()];
}
