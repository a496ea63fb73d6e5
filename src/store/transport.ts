/** git's smart protocol, served by git's own upload-pack and receive-pack. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Duplex, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { writeDurably } from './durable-file.js';
import { NO_COMMIT } from './refs.js';
import type { Repository } from './repository.js';

export type Service = 'upload-pack' | 'receive-pack';

export interface RefUpdate {
  ref: string;
  from: string | undefined;
  to: string | undefined;
}

/** A push that has arrived in quarantine and waits for a verdict. */
export interface PendingPush {
  updates: RefUpdate[];
  quarantine: string | undefined;
  /** Shows a line to the person who pushes. */
  say(line: string): void;
  /** Lets git move the refs. Gives those that it did move: the repository's own hooks have a say too. */
  accept(): Promise<RefUpdate[]>;
}

/** Decides on a push. If it ends without having called `accept`, the push is refused. */
export type PushHandler = (push: PendingPush) => Promise<void>;

export interface Exchange {
  /** The client's `Git-Protocol` header. */
  protocol: string;
  input: Readable;
}

export interface PushLimit {
  bytes: number;
  /** What to tell someone who sends more. */
  message: string;
}

const ASKING_HOOKS = ['pre-receive', 'post-receive'];
/** These only pass on to the repository's own. Each costs a shell, so they are left out when it has none of them. */
const PASSING_HOOKS = ['update', 'proc-receive', 'post-update', 'reference-transaction'];

/**
 * Stands in for every hook during a push. It asks the server, over descriptor 3, before and after the refs move,
 * and then runs the repository's own hook of the same name. If the server is gone, the push is refused.
 */
const HOOK_SCRIPT = `#!/bin/sh
hook=\${0##*/}
own=$SHEAF_OWN_HOOKS/$hook
case $hook in pre-receive | post-receive) ;; *) [ -x "$own" ] && exec "$own" "$@" 3>&-; exit 0 ;; esac
updates=$(cat)
printf '%s\\n%s\\n\\n' "$hook $GIT_QUARANTINE_PATH" "$updates" >&3
while IFS= read -r line <&3 && [ "\${line#>}" != "$line" ]; do printf '%s\\n' "\${line#>}" >&2; done
[ "$line" = continue ] || exit 1
[ -x "$own" ] || exit 0
printf '%s\\n' "$updates" | "$own" 3>&-
`;

const packet = (text: string): Buffer =>
  Buffer.from((Buffer.byteLength(text) + 4).toString(16).padStart(4, '0') + text);

/** Yields what the hook sends each time it runs. */
async function* hookCalls(channel: Duplex): AsyncGenerator<{ quarantine: string | undefined; updates: RefUpdate[] }> {
  let lines: string[] = [];
  for await (const line of createInterface({ input: channel })) {
    if (line !== '') {
      lines.push(line);
      continue;
    }
    const [first = '', ...rest] = lines;
    lines = [];
    const updates = rest.map((update) => {
      const [from, to, ref = ''] = update.split(' ').map((field) => (field === NO_COMMIT ? undefined : field));
      return { ref, from, to };
    });
    yield { quarantine: first.slice(first.indexOf(' ') + 1) || undefined, updates };
  }
}

async function converse(channel: Duplex, handle: PushHandler): Promise<void> {
  const calls = hookCalls(channel);
  const { value: before } = await calls.next();
  if (!before) return;
  let verdict = 'stop';
  try {
    await handle({
      ...before,
      say: (line) => channel.write(`>${line.replace(/\p{Cc}/gu, '?')}\n`),
      async accept() {
        verdict = 'continue';
        channel.write('continue\n');
        return (await calls.next()).value?.updates ?? [];
      },
    });
  } finally {
    channel.end(`${verdict}\n`);
  }
}

export class Transport {
  private ownHooks?: Promise<string>;
  private readonly hooks: string;

  constructor(private readonly repository: Repository) {
    this.hooks = join(repository.gitdir, 'sheaf-hooks');
  }

  /** The first answer to a client: the refs, or for protocol version 2 the capabilities. */
  async advertise(service: Service, protocol: string): Promise<Buffer> {
    const args = [...this.command(service), '--advertise-refs'];
    const refs = await this.repository.git.run([...args, '.'], { env: { GIT_PROTOCOL: protocol } });
    if (service === 'upload-pack' && protocol.includes('version=2')) return refs;
    return Buffer.concat([packet(`# service=git-${service}\n`), Buffer.from('0000'), refs]);
  }

  uploadPack({ protocol, input }: Exchange): Readable {
    const child = this.repository.git.spawn([...this.command('upload-pack'), '.'], {
      env: { GIT_PROTOCOL: protocol },
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    const [stdin, stdout] = child.stdio as unknown as [Duplex, Readable];
    child.once('error', (error) => stdout.destroy(error));
    input
      .once('error', () => stdin.destroy())
      .once('close', () => stdin.end())
      .pipe(stdin);
    return stdout.once('close', () => child.kill());
  }

  /** Receives a push, and gives git's answer once the handler has ended. */
  async receivePack({ protocol, input }: Exchange, limit: PushLimit, handle: PushHandler): Promise<Buffer> {
    this.ownHooks ??= this.installHooks().catch((error: unknown) => {
      this.ownHooks = undefined;
      throw error;
    });
    const ownHooks = await this.ownHooks;
    const env = { GIT_PROTOCOL: protocol, SHEAF_OWN_HOOKS: ownHooks };
    const passes = PASSING_HOOKS.some((hook) => existsSync(join(ownHooks, hook)));
    const settings = [
      `core.hooksPath=${passes ? this.hooks : join(this.hooks, 'asking')}`,
      `receive.maxInputSize=${limit.bytes}`,
      'receive.fsckObjects=true',
      'receive.denyCurrentBranch=ignore',
      'receive.autogc=false',
    ];
    const args = [...settings.flatMap((setting) => ['-c', setting]), ...this.command('receive-pack'), '.'];
    const child = this.repository.git.spawn(args, { env, stdio: ['pipe', 'pipe', 'ignore', 'pipe'] });
    const [stdin, stdout, , channel] = child.stdio as unknown as [Duplex, Readable, null, Duplex];
    child.once('error', (error) => stdout.destroy(error));
    channel.on('error', () => channel.push(null));
    input
      .once('error', () => stdin.destroy())
      .once('close', () => stdin.end())
      .pipe(stdin);
    // A client reads git's reason for giving up only after it has sent everything.
    stdin.once('close', () => input.resume());
    const received = finished(input).catch(() => {});
    const [answer] = await Promise.all([buffer(stdout), converse(channel, handle), received]);
    // git does not say what its limit is. Band 2 of its answer is shown to the person who pushes.
    return answer.includes('pack exceeds maximum') ? Buffer.concat([packet(`\x02${limit.message}\n`), answer]) : answer;
  }

  /** Clients see branches and tags only. */
  private command(service: Service): string[] {
    const visible = ['refs', '!refs/heads', '!refs/tags'].flatMap((refs) => ['-c', `transfer.hideRefs=${refs}`]);
    return [...visible, '-c', 'uploadpack.allowFilter=true', service, '--stateless-rpc'];
  }

  /** Writes our hooks into a folder of their own, and gives the folder of the repository's. */
  private async installHooks(): Promise<string> {
    const { git, gitdir } = this.repository;
    const hooks = [...ASKING_HOOKS, ...PASSING_HOOKS, ...ASKING_HOOKS.map((hook) => `asking/${hook}`)];
    await Promise.all(hooks.map((hook) => writeDurably(join(this.hooks, hook), HOOK_SCRIPT, 0o755)));
    return resolve(gitdir, (await git.text(['config', '--type=path', 'core.hooksPath'], { allow: [1] })) || 'hooks');
  }
}
