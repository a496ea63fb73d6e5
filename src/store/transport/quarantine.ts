/** The objects of a push that has not been accepted yet. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import type { Git } from '../git.js';
import { ObjectStore } from '../objects/objects.js';

const SMALL_PUSH_BYTES = 256 * 1024;
const LOOSE_OBJECT = /^([\da-f]{2})[/\\]([\da-f]{38})$/;

type PushedObjects = Map<string, { type: string; content: Buffer }>;

/** Returns every object in a quarantine, or `undefined` unless they are all loose and small in total. */
function readSmallPush(directory: string): PushedObjects | undefined {
  const pushed: PushedObjects = new Map();
  let bytesLeft = SMALL_PUSH_BYTES;
  try {
    for (const name of readdirSync(directory, { recursive: true, encoding: 'utf8' })) {
      const stats = statSync(join(directory, name));
      if (stats.isDirectory()) continue;
      const oid = LOOSE_OBJECT.exec(name)?.slice(1).join('');
      if (!oid || stats.size > bytesLeft) return undefined;
      const object = inflateSync(readFileSync(join(directory, name)), { maxOutputLength: bytesLeft });
      bytesLeft -= object.length;
      const type = object.toString('latin1', 0, object.indexOf(' '));
      pushed.set(oid, { type, content: object.subarray(object.indexOf(0) + 1) });
    }
    return pushed;
  } catch {
    return undefined;
  }
}

/** Serves a small push's objects from memory, and all others from the repository's object store. */
class SmallPushObjects extends ObjectStore {
  constructor(
    git: Git,
    gitdir: string,
    private readonly pushed: PushedObjects,
    private readonly accepted: ObjectStore,
  ) {
    super(git, gitdir);
  }

  override async read(oid: string): Promise<Buffer> {
    return this.pushed.get(oid)?.content ?? this.accepted.read(oid);
  }

  override async size(oid: string): Promise<number> {
    return this.pushed.get(oid)?.content.length ?? this.accepted.size(oid);
  }

  override async isCommit(oid: string): Promise<boolean> {
    return this.pushed.get(oid)?.type === 'commit' || super.isCommit(oid);
  }
}

/**
 * Returns an object store that includes a quarantine. A small push is read into memory, since starting `git cat-file`
 * for it would take a sixth of its time.
 */
export function openQuarantine(accepted: ObjectStore, gitdir: string, directory: string): ObjectStore {
  const git = accepted.git.withEnv({ GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(directory) });
  const pushed = readSmallPush(directory);
  return pushed ? new SmallPushObjects(git, gitdir, pushed, accepted) : new ObjectStore(git, gitdir);
}
