import type { CommitObject } from 'isomorphic-git';
import { buildCommit } from './isomorphic-git.js';
import type { NewObject, ObjectStore } from './objects.js';

export interface Author {
  name: string;
  email: string;
  /** Unix time in seconds. Defaults to now. */
  time?: number;
}

export interface Commit {
  oid: string;
  parents: string[];
  author: Required<Author>;
  message: string;
}

const IDENTITY = /^(.*?) ?<(.*)> (\d+)/s;

/** Removes the characters that would make `git fsck` reject an identity. */
const sanitizeIdentity = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[\p{Cc}<>]+/gu, ' ')
    .trim();

const toIdentity = ({ name, email, time = Date.now() / 1000 }: Author): CommitObject['author'] => ({
  name: sanitizeIdentity(name) || 'Unknown',
  email: sanitizeIdentity(email),
  timestamp: Math.max(0, Math.floor(time)),
  timezoneOffset: 0,
});

/** Formats an author for a reflog or for `git fast-import`. */
export function formatIdentity(author: Author): string {
  const { name, email, timestamp } = toIdentity(author);
  return `${name} <${email}> ${timestamp} +0000`;
}

/** Returns a commit object, ready to be stored. The message is trimmed, and loses any NUL or carriage return. */
export async function createCommit(
  tree: string,
  parents: string[],
  author: Author,
  message: string,
  committer = author,
): Promise<NewObject> {
  const built = await buildCommit({
    tree,
    parent: parents,
    author: toIdentity(author),
    committer: toIdentity(committer),
    message: message.replaceAll('\0', '').trim(),
  });
  return { type: 'commit', ...built };
}

export async function readCommit(
  objects: ObjectStore,
  oid: string,
): Promise<Commit & { tree: string; encoding?: string }> {
  const text = (await objects.read(oid)).toString();
  const end = text.includes('\n\n') ? text.indexOf('\n\n') : text.length;
  const headers = text.slice(0, end).split('\n');
  const values = (key: string): string[] =>
    headers.filter((line) => line.startsWith(`${key} `)).map((line) => line.slice(key.length + 1));
  const [, name = '', email = '', time = 0] = IDENTITY.exec(values('author')[0] ?? '') ?? [];
  return {
    oid,
    tree: values('tree')[0] ?? '',
    parents: values('parent'),
    author: { name, email, time: Number(time) },
    message: text.slice(end + 2),
    encoding: values('encoding')[0],
  };
}
