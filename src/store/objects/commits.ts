import type { Objects } from './objects.js';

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

export const formatIdentity = ({ name, email, time = Date.now() / 1000 }: Author): string =>
  `${sanitizeIdentity(name) || 'Unknown'} <${sanitizeIdentity(email)}> ${Math.max(0, Math.floor(time))} +0000`;

export function encodeCommit(
  tree: string,
  parents: string[],
  author: Author,
  message: string,
  committer = author,
): Buffer {
  const headers = [
    `tree ${tree}`,
    ...parents.map((parent) => `parent ${parent}`),
    `author ${formatIdentity(author)}`,
    `committer ${formatIdentity(committer)}`,
  ];
  return Buffer.from(`${headers.join('\n')}\n\n${message.replaceAll('\0', '').trim()}\n`);
}

export async function readCommit(objects: Objects, oid: string): Promise<Commit & { tree: string; encoding?: string }> {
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
