/**
 * The hooks through which git calls back to the server during a push. They communicate through files in a private
 * directory, since git on Windows passes no descriptors on to a hook and its shell cannot open a socket.
 */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { replaceFile, writeDurably } from '../../runtime/durable-file.js';
import type { Git } from '../git.js';
import type { ApplyPermissions } from '../permissions.js';
import { ZERO_OID } from '../refs/refs.js';

export interface RefUpdate {
  ref: string;
  from: string | undefined;
  to: string | undefined;
}

/** A push whose objects are in quarantine, waiting to be accepted or refused. */
export interface PendingPush {
  updates: RefUpdate[];
  quarantine: string | undefined;
  /** Shows a line to the person who pushes. */
  sendMessage(line: string): void;
  /** Lets git move the refs. Returns the updates that were made, since the repository's own hooks may reject some. */
  accept(): Promise<RefUpdate[]>;
}

/** Decides on a push. If it ends without having called `accept`, the push is refused. */
export type PushHandler = (push: PendingPush) => Promise<void>;

const CALLBACK_HOOKS = ['pre-receive', 'post-receive'];
/** These only forward to the repository's own hooks. Each starts a shell, so they are omitted if it has none. */
const FORWARDING_HOOKS = ['update', 'proc-receive', 'post-update', 'reference-transaction'];

/**
 * Replaces every hook during a push. It calls the server before and after the refs move, and then runs the repository's
 * own hook of the same name. If the server has exited, or does not reply for an hour, the push is refused.
 */
const HOOK_SCRIPT = `#!/bin/sh
hook=\${0##*[/\\\\]}
own=$SHEAF_OWN_HOOKS/$hook
case $hook in pre-receive | post-receive) ;; *) [ -x "$own" ] && exec "$own" "$@"; exit 0 ;; esac
updates=$(cat)
question=$SHEAF_EXCHANGE/$hook
printf '%s\\n%s\\n\\n' "$GIT_QUARANTINE_PATH" "$updates" >"$question" || exit 1
tries=0 pause=0.002
until [ -e "$question.answer" ]; do
  tries=$((tries + 1))
  [ $tries -lt 200 ] || pause=0.1
  [ $tries -lt 36000 ] && [ -e "$question" ] || exit 1
  [ -z "$SHEAF_PID" ] || kill -0 "$SHEAF_PID" 2>/dev/null || exit 1
  sleep $pause 2>/dev/null || sleep 1
done
while IFS= read -r line && [ "\${line#>}" != "$line" ]; do printf '%s\\n' "\${line#>}" >&2; done <"$question.answer"
[ "$line" = continue ] || exit 1
[ -x "$own" ] || exit 0
printf '%s\\n' "$updates" | "$own"
`;

const toShellPath = (path: string): string => (process.platform === 'win32' ? path.replaceAll('\\', '/') : path);

/** The server's side of one push. */
export class HookChannel {
  private readonly directory = mkdtempSync(join(tmpdir(), 'sheaf-push-'));
  private messages: string[] = [];
  private hasGitEnded = false;

  constructor(private readonly repositoryHooks: string) {}

  get env(): Record<string, string> {
    return {
      SHEAF_OWN_HOOKS: toShellPath(this.repositoryHooks),
      SHEAF_EXCHANGE: toShellPath(this.directory),
      // The shell of Git for Windows has process ids of its own.
      SHEAF_PID: process.platform === 'win32' ? '' : String(process.pid),
    };
  }

  /** Passes the push to `handle` and replies to the hooks. `ended` must settle when git exits. */
  async serve(handle: PushHandler, ended: Promise<unknown>): Promise<void> {
    const onExit = (): void => {
      this.hasGitEnded = true;
    };
    const exited = ended.then(onExit, onExit);
    let finalReply: [hook: string, verdict: string] = ['pre-receive', 'stop'];
    try {
      const received = await this.waitForHook('pre-receive');
      if (!received) return;
      await handle({
        ...received,
        sendMessage: (line) => void this.messages.push(`>${line.replace(/\p{Cc}/gu, '?')}\n`),
        accept: async () => {
          await this.reply('pre-receive', 'continue');
          finalReply = ['post-receive', 'continue'];
          return (await this.waitForHook('post-receive'))?.updates ?? [];
        },
      });
    } finally {
      // If the reply fails, removing the directory makes the hook exit.
      await this.reply(...finalReply).then(
        () => exited,
        () => {},
      );
      rmSync(this.directory, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  /** Returns what a hook reported, or `undefined` if git exits without running it. */
  private async waitForHook(hook: string): Promise<Pick<PendingPush, 'quarantine' | 'updates'> | undefined> {
    const path = join(this.directory, hook);
    for (let tries = 0; !this.hasGitEnded; tries++) {
      const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
      if (text.endsWith('\n\n')) {
        const [quarantine, ...lines] = text.slice(0, -2).split('\n');
        const updates = lines.map((line) => {
          const [from, to, ref = ''] = line.split(' ').map((field) => (field === ZERO_OID ? undefined : field));
          return { ref, from, to };
        });
        return { quarantine: quarantine || undefined, updates };
      }
      await sleep(tries < 500 ? 1 : 25);
    }
    return undefined;
  }

  private async reply(hook: string, verdict: string): Promise<void> {
    const path = join(this.directory, `${hook}.answer`);
    writeFileSync(`${path}.new`, `${this.messages.join('')}${verdict}\n`);
    this.messages = [];
    await replaceFile(`${path}.new`, path);
  }
}

export class PushHooks {
  private repositoryHooks?: Promise<string>;
  private readonly directory: string;

  constructor(private readonly repository: { git: Git; gitdir: string; applyPermissions: ApplyPermissions }) {
    this.directory = join(repository.gitdir, 'sheaf-hooks');
  }

  /** Returns the `core.hooksPath` for one push, and the channel that its hooks will use. */
  async begin(): Promise<{ hooksPath: string; channel: HookChannel }> {
    this.repositoryHooks ??= this.install().catch((error: unknown) => {
      this.repositoryHooks = undefined;
      throw error;
    });
    const repositoryHooks = await this.repositoryHooks;
    const needsForwarding = FORWARDING_HOOKS.some((hook) => existsSync(join(repositoryHooks, hook)));
    const hooksPath = needsForwarding ? this.directory : join(this.directory, 'asking');
    // Without this hook, git would accept any push unchecked.
    if (!existsSync(join(hooksPath, 'pre-receive'))) await this.install();
    return { hooksPath, channel: new HookChannel(repositoryHooks) };
  }

  /** Writes Sheaf's hooks into their own directory. Returns the directory of the repository's hooks. */
  private async install(): Promise<string> {
    const { git, gitdir, applyPermissions } = this.repository;
    const hooks = [...CALLBACK_HOOKS, ...FORWARDING_HOOKS, ...CALLBACK_HOOKS.map((hook) => `asking/${hook}`)];
    await Promise.all(hooks.map((hook) => writeDurably(join(this.directory, hook), HOOK_SCRIPT, 0o755)));
    applyPermissions(this.directory, join(this.directory, 'asking'));
    return resolve(
      gitdir,
      (await git.text(['config', '--type=path', 'core.hooksPath'], { allowedExitCodes: [1] })) || 'hooks',
    );
  }
}
