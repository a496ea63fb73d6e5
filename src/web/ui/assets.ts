import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { packageFile } from '../../runtime/package-file.js';

const assetFile = (file: string): string => packageFile(`dist/assets/${file}`);

interface Manifest {
  /** Maps a source name, such as `site.css`, to its built file, whose name includes a content hash. */
  entries: Record<string, string>;
  files: string[];
}

/** The styles, scripts and fonts that the build has bundled. */
export class Assets {
  private readonly manifest = JSON.parse(readFileSync(assetFile('manifest.json'), 'utf8')) as Manifest;
  private readonly gzipCache = new Map<string, Promise<Buffer>>();

  pathOf(entry: string): string {
    return `/assets/${this.manifest.entries[entry]}`;
  }

  /** Returns a bundled file's content, or `undefined` if the manifest does not list it. */
  read(file: string, gzipped: boolean): Promise<Buffer> | undefined {
    if (!this.manifest.files.includes(file)) return undefined;
    if (!gzipped) return readFile(assetFile(file));
    if (!this.gzipCache.has(file)) this.gzipCache.set(file, readFile(assetFile(file)).then(promisify(gzip)));
    return this.gzipCache.get(file);
  }
}
