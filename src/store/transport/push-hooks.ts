/**
 * The hooks by which git asks the server about a push. They talk through files in a private directory, since git on
 * Windows passes no descriptors on to a hook and its shell cannot open a socket.
 */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { replaceFile, writeDurably } from '../../runtime/durable-file.js';
import type { Git } from '../git.js';
import type { Share } from '../permissions.js';
import { NO_COMMIT } from '../refs/refs.js';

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

const ASKING_HOOKS = ['pre-receive', 'post-receive'];
/** These only pass on to the repository's own. Each costs a shell, so they are left out when it has none of them. */
const PASSING_HOOKS = ['update', 'proc-receive', 'post-update', 'reference-transaction'];

/**
 * Stands in for every hook during a push. It asks the server before and after the refs move, and then runs the
 * repository's own hook of the same name. If the server is gone, or silent for an hour, the push is refused.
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

const forShell = (path: string): string => (process.platform === 'win32' ? path.replaceAll('\\', '/') : path);

/** The server's side of one push. */
export class HookExchange {
  private readonly directory = mkdtempSync(join(tmpdir(), 'sheaf-push-'));
  private lines: string[] = [];
  private hasGitEnded = false;

  constructor(private readonly ownHooks: string) {}

  get env(): Record<string, string> {
    return {
      SHEAF_OWN_HOOKS: forShell(this.ownHooks),
      SHEAF_EXCHANGE: forShell(this.directory),
      // The shell of Git for Windows has process ids of its own.
      SHEAF_PID: process.platform === 'win32' ? '' : String(process.pid),
    };
  }

  /** Has `handle` answer the hooks. `ended` settles when git does. */
  async converse(handle: PushHandler, ended: Promise<unknown>): Promise<void> {
    const noteEnd = (): void => {
      this.hasGitEnded = true;
    };
    const gone = ended.then(noteEnd, noteEnd);
    let last: [hook: string, verdict: string] = ['pre-receive', 'stop'];
    try {
      const before = await this.question('pre-receive');
      if (!before) return;
      await handle({
        ...before,
        say: (line) => void this.lines.push(`>${line.replace(/\p{Cc}/gu, '?')}\n`),
        accept: async () => {
          await this.answer('pre-receive', 'continue');
          last = ['post-receive', 'continue'];
          return (await this.question('post-receive'))?.updates ?? [];
        },
      });
    } finally {
      // A hook gives up once its question is gone.
      await this.answer(...last).then(
        () => gone,
        () => {},
      );
      rmSync(this.directory, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  private async question(hook: string): Promise<Pick<PendingPush, 'quarantine' | 'updates'> | undefined> {
    const path = join(this.directory, hook);
    for (let tries = 0; !this.hasGitEnded; tries++) {
      const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
      if (text.endsWith('\n\n')) {
        const [quarantine, ...lines] = text.slice(0, -2).split('\n');
        const updates = lines.map((line) => {
          const [from, to, ref = ''] = line.split(' ').map((field) => (field === NO_COMMIT ? undefined : field));
          return { ref, from, to };
        });
        return { quarantine: quarantine || undefined, updates };
      }
      await sleep(tries < 500 ? 1 : 25);
    }
    return undefined;
  }

  private async answer(hook: string, verdict: string): Promise<void> {
    const path = join(this.directory, `${hook}.answer`);
    writeFileSync(`${path}.new`, `${this.lines.join('')}${verdict}\n`);
    this.lines = [];
    await replaceFile(`${path}.new`, path);
  }
}

export class PushHooks {
  private ownHooks?: Promise<string>;
  private readonly directory: string;

  constructor(private readonly repository: { git: Git; gitdir: string; share: Share }) {
    this.directory = join(repository.gitdir, 'sheaf-hooks');
  }

  /** Returns the `core.hooksPath` for one push, and the exchange that its hooks will use. */
  async begin(): Promise<{ hooksPath: string; exchange: HookExchange }> {
    this.ownHooks ??= this.install().catch((error: unknown) => {
      this.ownHooks = undefined;
      throw error;
    });
    const ownHooks = await this.ownHooks;
    const passes = PASSING_HOOKS.some((hook) => existsSync(join(ownHooks, hook)));
    const hooksPath = passes ? this.directory : join(this.directory, 'asking');
    // Without its hook, git would take any push unasked.
    if (!existsSync(join(hooksPath, 'pre-receive'))) await this.install();
    return { hooksPath, exchange: new HookExchange(ownHooks) };
  }

  /** Writes our hooks into a folder of their own, and gives the folder of the repository's. */
  private async install(): Promise<string> {
    const { git, gitdir, share } = this.repository;
    const hooks = [...ASKING_HOOKS, ...PASSING_HOOKS, ...ASKING_HOOKS.map((hook) => `asking/${hook}`)];
    await Promise.all(hooks.map((hook) => writeDurably(join(this.directory, hook), HOOK_SCRIPT, 0o755)));
    share(this.directory, join(this.directory, 'asking'));
    return resolve(gitdir, (await git.text(['config', '--type=path', 'core.hooksPath'], { allow: [1] })) || 'hooks');
  }
}
