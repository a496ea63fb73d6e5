/** Sorts the files of a data folder by the page or media file that they belong to. */
import { lstat } from 'node:fs/promises';
import { join } from 'node:path';
import { percentDecode } from '../../../markup/urls.js';
import { filesUnder } from '../folder.js';
import type { ImportContext } from '../importer.js';
import type { Installation } from './installation.js';

/** All that DokuWiki keeps of one page or media file. */
export interface Dossier {
  name: string;
  /** Nothing for a media file. */
  format: 'dokuwiki' | undefined;
  current?: string;
  changeLog?: string;
  /** The files of old revisions, by their times. */
  attic: Map<number, string>;
}

interface Shelf {
  folder: string;
  format: Dossier['format'];
  holds: 'current' | 'changeLog' | 'attic';
  /** A name is the stem followed by the extension. */
  pattern: RegExp;
}

/** The logs of the whole wiki start with an underscore, as no page does. */
const CHANGE_LOG = /^(?!_)(?<stem>.+)\.changes$/;

const SHELVES: Shelf[] = [
  { folder: 'pages', format: 'dokuwiki', holds: 'current', pattern: /^(?<stem>.+)\.txt$/ },
  { folder: 'attic', format: 'dokuwiki', holds: 'attic', pattern: /^(?<stem>.+)\.(?<time>\d+)\.txt(\.gz|\.bz2)?$/ },
  { folder: 'meta', format: 'dokuwiki', holds: 'changeLog', pattern: CHANGE_LOG },
  { folder: 'media', format: undefined, holds: 'current', pattern: /^(?!_dummy$)(?<stem>.+)$/ },
  {
    folder: 'media_attic',
    format: undefined,
    holds: 'attic',
    pattern: /^(?<stem>.+)\.(?<time>\d+)(?<extension>\.[^./]+)$/,
  },
  { folder: 'media_meta', format: undefined, holds: 'changeLog', pattern: CHANGE_LOG },
];

/** The `safe` encoding writes each character as `%` and its code less 32 in base 36, and ends a run of them with `]`. */
const SAFE_RUN = /((?:%[\da-z]{1,4})+)\]/g;

const fromSafeRun = (run: string): string =>
  run.replace(/%(\w+)/g, (_, code: string) => String.fromCodePoint(Math.min(Number.parseInt(code, 36) + 32, 0x10ffff)));

/** An id holds neither `%` nor `]`, so a file's name tells its own encoding. */
const decodeName = (path: string): string =>
  percentDecode(path.replace(SAFE_RUN, (_, run: string) => fromSafeRun(run)));

export async function readDossiers({ pages, data }: Installation, context: ImportContext): Promise<Dossier[]> {
  const dossiers = new Map<string, Dossier>();
  for (const { folder, format, holds, pattern } of SHELVES) {
    const directory = folder === 'pages' ? pages : data && join(data, folder);
    if (!directory) continue;
    const found = await lstat(directory).catch(() => undefined);
    if (found?.isSymbolicLink()) context.lose(folder, 'it is a symbolic link');
    if (!found?.isDirectory()) continue;
    for (const path of await filesUnder(directory, (link) =>
      context.lose(`${folder}/${link}`, 'it is a symbolic link'),
    )) {
      const { stem, time, extension = '' } = pattern.exec(path)?.groups ?? {};
      if (!stem) continue;
      const name = decodeName(stem + extension);
      const dossier: Dossier = dossiers.get(`${format} ${name}`) ?? { name, format, attic: new Map() };
      dossiers.set(`${format} ${name}`, dossier);
      const file = join(directory, path);
      if (holds === 'attic') dossier.attic.set(Number(time), file);
      else if (dossier[holds]) context.lose(`${folder}/${path}`, 'another file has this name in another encoding');
      else dossier[holds] = file;
    }
  }
  return [...dossiers.values()];
}
