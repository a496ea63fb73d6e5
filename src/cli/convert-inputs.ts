/** What `sheaf convert` is asked to read: files, folders, web addresses or standard input. */
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { formatName, formatsThat } from '../pages/conversion.js';
import { extensionOf } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { listFiles } from '../transfer/import/folder.js';

export interface Input {
  /** How messages name it. */
  label: string;
  /** Its path under the output folder. */
  relative: string;
  /** The format that its name tells. */
  format: string | undefined;
  folder?: string;
  url?: string;
  read(): Promise<Buffer>;
}

function formatByName(path: string): string | undefined {
  const name = formatName(extensionOf(path));
  return name && formatsThat('read').includes(name) ? name : undefined;
}

const fileInput = (path: string, relative: string): Input => ({
  label: path,
  relative,
  format: formatByName(relative),
  folder: dirname(path),
  read: () => readFile(path),
});

async function download(url: string): Promise<Buffer> {
  const response = await fetch(url, { signal: AbortSignal.timeout(60_000) }).catch((error: Error) => {
    throw new Refusal('unavailable', 'It cannot be fetched: {reason}.', {
      reason: (error.cause as Error | undefined)?.message ?? error.message,
    });
  });
  if (!response.ok)
    throw new Refusal('unavailable', 'It cannot be fetched: {reason}.', { reason: `status ${response.status}` });
  return Buffer.from(await response.arrayBuffer());
}

/** In a folder, files of no known markup are passed over, except for text files when `takesText` is set. */
export async function inputsOf(argument: string, takesText: boolean): Promise<Input[]> {
  if (argument === '-')
    return [{ label: 'stdin', relative: 'stdin', format: undefined, read: () => buffer(process.stdin) }];
  if (/^https?:\/\//.test(argument)) {
    const relative = basename(new URL(argument).pathname) || 'index';
    return [
      {
        label: argument,
        relative,
        format: formatByName(relative) ?? 'html',
        url: argument,
        read: () => download(argument),
      },
    ];
  }
  const stats = statSync(argument, { throwIfNoEntry: false });
  if (!stats) throw new Refusal('not_found', 'There is no file at “{path}”.', { path: argument });
  if (!stats.isDirectory()) return [fileInput(argument, basename(argument))];
  const files = (await listFiles(argument)).filter(
    (path) => formatByName(path) || (takesText && /^(txt|text|)$/i.test(extensionOf(path))),
  );
  if (files.length === 0)
    throw new Refusal('not_found', '{folder} has no file in a known markup. Name theirs with --from.', {
      folder: argument,
    });
  return files.map((path) => fileInput(join(argument, path), path));
}
