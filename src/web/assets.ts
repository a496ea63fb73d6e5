import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

/** Named from the package's root, so that these are the built files even when this one runs from source. */
const FOLDER = new URL('../../dist/assets/', import.meta.url);

interface Manifest {
  /** From the name of a source, such as `site.css`, to its file, whose name holds a hash of its content. */
  entries: Record<string, string>;
  files: string[];
}

/** The styles, scripts and fonts that the build has bundled. */
export class Assets {
  private readonly manifest = JSON.parse(readFileSync(new URL('manifest.json', FOLDER), 'utf8')) as Manifest;
  private readonly packed = new Map<string, Promise<Buffer>>();

  pathOf(entry: string): string {
    return `/assets/${this.manifest.entries[entry]}`;
  }

  read(file: string, gzipped: boolean): Promise<Buffer> | undefined {
    if (!this.manifest.files.includes(file)) return undefined;
    if (!gzipped) return readFile(new URL(file, FOLDER));
    if (!this.packed.has(file)) this.packed.set(file, readFile(new URL(file, FOLDER)).then(promisify(gzip)));
    return this.packed.get(file);
  }
}
