import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { packageFile } from '../../runtime/package-file.js';

const built = (file: string): string => packageFile(`dist/assets/${file}`);

interface Manifest {
  /** From the name of a source, such as `site.css`, to its file, whose name holds a hash of its content. */
  entries: Record<string, string>;
  files: string[];
}

/** The styles, scripts and fonts that the build has bundled. */
export class Assets {
  private readonly manifest = JSON.parse(readFileSync(built('manifest.json'), 'utf8')) as Manifest;
  private readonly packed = new Map<string, Promise<Buffer>>();

  pathOf(entry: string): string {
    return `/assets/${this.manifest.entries[entry]}`;
  }

  read(file: string, gzipped: boolean): Promise<Buffer> | undefined {
    if (!this.manifest.files.includes(file)) return undefined;
    if (!gzipped) return readFile(built(file));
    if (!this.packed.has(file)) this.packed.set(file, readFile(built(file)).then(promisify(gzip)));
    return this.packed.get(file);
  }
}
