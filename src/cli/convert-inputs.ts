/** The inputs of `sheaf convert`: files, folders, URLs or standard input. */
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { formatsSupporting, resolveFormatName } from '../pages/conversion.js';
import { extensionOf } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { listFiles } from '../transfer/import/folder.js';

export interface Input {
  /** The input's name in messages. */
  label: string;
  /** Its path under the output folder. */
  relativePath: string;
  /** The format inferred from its name, if any. */
  format: string | undefined;
  folder?: string;
  url?: string;
  read(): Promise<Buffer>;
}

function readableFormatOf(path: string): string | undefined {
  const name = resolveFormatName(extensionOf(path));
  return name && formatsSupporting('read').includes(name) ? name : undefined;
}

const fileInput = (path: string, relativePath: string): Input => ({
  label: path,
  relativePath,
  format: readableFormatOf(relativePath),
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

/**
 * Returns the inputs for one command-line argument. In a folder, files of no known markup are skipped, except for text
 * files if `includesTextFiles` is set. Throws a `Refusal` if the path is missing or the folder has no such files.
 */
export async function resolveInputs(argument: string, includesTextFiles: boolean): Promise<Input[]> {
  if (argument === '-')
    return [{ label: 'stdin', relativePath: 'stdin', format: undefined, read: () => buffer(process.stdin) }];
  if (/^https?:\/\//.test(argument)) {
    const relative = basename(new URL(argument).pathname) || 'index';
    return [
      {
        label: argument,
        relativePath: relative,
        format: readableFormatOf(relative) ?? 'html',
        url: argument,
        read: () => download(argument),
      },
    ];
  }
  const stats = statSync(argument, { throwIfNoEntry: false });
  if (!stats) throw new Refusal('not_found', 'There is no file at “{path}”.', { path: argument });
  if (!stats.isDirectory()) return [fileInput(argument, basename(argument))];
  const files = (await listFiles(argument)).filter(
    (path) => readableFormatOf(path) || (includesTextFiles && /^(txt|text|)$/i.test(extensionOf(path))),
  );
  if (files.length === 0)
    throw new Refusal('not_found', '{folder} has no file in a known markup. Name theirs with --from.', {
      folder: argument,
    });
  return files.map((path) => fileInput(join(argument, path), path));
}
