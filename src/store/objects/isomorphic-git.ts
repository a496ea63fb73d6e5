/**
 * The calls to isomorphic-git. It builds commits, and reads loose objects. Blobs and trees are built without it:
 * `writeBlob` is much slower for large or many files, and `writeTree` re-encodes every entry of a folder, rejects names
 * with a backslash and corrupts those that are not UTF-8.
 */
import { promises as fs } from 'node:fs';
import { createRequire } from 'node:module';
import { inflateSync } from 'node:zlib';
import type * as IsomorphicGit from 'isomorphic-git';

const require = createRequire(import.meta.url);

/** Loaded on first use, to keep it out of start-up time. */
const isomorphicGit = (): typeof IsomorphicGit => require('isomorphic-git');

const notFound = (): Promise<never> => Promise.reject({ code: 'ENOENT' });

/** Builds a commit in memory. The file is captured, since isomorphic-git's writes are neither atomic nor synced. */
export async function buildCommit(
  commit: IsomorphicGit.CommitObject,
): Promise<{ oid: string; content: Buffer; deflated: Buffer }> {
  let deflated: Buffer = Buffer.alloc(0);
  const writeFile = async (_path: string, data: Buffer): Promise<void> => {
    deflated = data;
  };
  const collector = { promises: { ...fs, readFile: notFound, stat: notFound, writeFile } };
  const oid = await isomorphicGit().writeCommit({ fs: collector, gitdir: '.', commit });
  const wrapped = inflateSync(deflated);
  return { oid, content: wrapped.subarray(wrapped.indexOf(0) + 1), deflated };
}

/** Hides the packs, since isomorphic-git would load each of them whole. */
const looseObjectFs = { promises: { ...fs, stat: notFound, readdir: async (): Promise<string[]> => [] } };

/** Returns an object's content. Throws if it is packed, missing or damaged. */
export async function readLooseObject(gitdir: string, oid: string): Promise<Buffer> {
  const { object } = await isomorphicGit().readObject({ fs: looseObjectFs, gitdir, oid, format: 'content' });
  return Buffer.from(object as Uint8Array);
}
