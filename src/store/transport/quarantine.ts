/** The objects of a push that has not been accepted yet. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import type { Git } from '../git.js';
import { Objects } from '../objects/objects.js';

const SMALL_PUSH_BYTES = 256 * 1024;
const LOOSE_OBJECT = /^([\da-f]{2})[/\\]([\da-f]{38})$/;

type Arrivals = Map<string, { type: string; content: Buffer }>;

/** Every object in a quarantine, if git has unpacked them and they are small. */
function smallArrivals(directory: string): Arrivals | undefined {
  const arrivals: Arrivals = new Map();
  let room = SMALL_PUSH_BYTES;
  try {
    for (const name of readdirSync(directory, { recursive: true, encoding: 'utf8' })) {
      const stats = statSync(join(directory, name));
      if (stats.isDirectory()) continue;
      const oid = LOOSE_OBJECT.exec(name)?.slice(1).join('');
      if (!oid || stats.size > room) return undefined;
      const object = inflateSync(readFileSync(join(directory, name)), { maxOutputLength: room });
      room -= object.length;
      const type = object.toString('latin1', 0, object.indexOf(' '));
      arrivals.set(oid, { type, content: object.subarray(object.indexOf(0) + 1) });
    }
    return arrivals;
  } catch {
    return undefined;
  }
}

/** Has a small push's objects in memory, and asks the repository's running readers for all others. */
class SmallPush extends Objects {
  constructor(
    git: Git,
    gitdir: string,
    private readonly arrivals: Arrivals,
    private readonly accepted: Objects,
  ) {
    super(git, gitdir);
  }

  override async read(oid: string): Promise<Buffer> {
    return this.arrivals.get(oid)?.content ?? this.accepted.read(oid);
  }

  override async size(oid: string): Promise<number> {
    return this.arrivals.get(oid)?.content.length ?? this.accepted.size(oid);
  }

  override async isCommit(oid: string): Promise<boolean> {
    return this.arrivals.get(oid)?.type === 'commit' || super.isCommit(oid);
  }
}

/** Most pushes are judged without starting readers for them, which would be a sixth of the time that they take. */
export function quarantinedObjects(accepted: Objects, gitdir: string, directory: string): Objects {
  const git = accepted.git.with({ GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(directory) });
  const arrivals = smallArrivals(directory);
  return arrivals ? new SmallPush(git, gitdir, arrivals, accepted) : new Objects(git, gitdir);
}
