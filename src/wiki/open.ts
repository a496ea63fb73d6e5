import { OPERATOR } from '../access/person.js';
import { Refusal } from '../pages/refusal.js';
import { initRepository, inspectDirectory, openRepository } from '../store/open.js';
import type { Repository } from '../store/repository.js';
import { startAutocommit } from './background/autocommit.js';
import { startMaintenance } from './background/maintenance.js';
import { cloneFromPrimary, startMirroring } from './background/mirror.js';
import { startNotifying } from './background/notify.js';
import { startSync } from './background/sync.js';
import { watchBranch } from './background/watch-branch.js';
import { commitStarterPages, hasUncommittedFiles } from './create.js';
import { formatProblem, problemsInRules } from './read/check.js';
import { Wiki, type WikiOptions } from './wiki.js';

/** Throws a `Refusal` unless a folder of a project can be served: the project must have committed it at some time. */
async function requireCommitted(repository: Repository, directory: string, mirror?: string): Promise<Repository> {
  if (mirror)
    throw new Refusal('invalid', '{directory} is a folder of another repository. Mirror into an empty folder.', {
      directory,
    });
  const head = repository.head();
  if (head && ((await repository.treeOf(head)) || !(await hasUncommittedFiles(repository)))) return repository;
  throw new Refusal(
    'invalid',
    '{directory} lies in a repository that has none of its files. Commit them there, or for a repository of its own, run: sheaf init --nested {directory}',
    { directory },
  );
}

/** Opens the repository in a directory. A missing or empty one gets the starter pages, or the primary's commits. */
export async function openOrCreateRepository(directory: string, mirror?: string): Promise<Repository> {
  if ((await inspectDirectory(directory)) === 'empty') await initRepository(directory);
  const repository = await openRepository(directory);
  if (repository.head() && !repository.folder) return repository;
  try {
    if (repository.folder) return await requireCommitted(repository, directory, mirror);
    if (await hasUncommittedFiles(repository)) {
      throw new Refusal(
        'invalid',
        '{directory} has files but no commit. To turn it into a wiki, run: sheaf init {directory}',
        { directory },
      );
    }
    await (mirror ? cloneFromPrimary(repository, mirror) : commitStarterPages(repository));
    return repository;
  } finally {
    repository.objects.close();
  }
}

/** Indexes a wiki's page names and reads its accounts. Closes the wiki and throws if it cannot be used. */
export async function loadWiki(wiki: Wiki): Promise<Wiki> {
  try {
    await wiki.catchUp();
    const { tooNew } = wiki.indexStatus.effectiveSettings;
    if (tooNew) throw new Refusal('unavailable', 'This wiki is in a later format. Upgrade Sheaf.');
    wiki.accounts.list();
    return wiki;
  } catch (error) {
    await wiki.close();
    throw error;
  }
}

/** Lets a push by path or ssh reach the checked-out branch, unless the repository's owner has decided otherwise. */
async function allowDirectPushes({ git, workTree, folder }: Repository): Promise<void> {
  const key = 'receive.denyCurrentBranch';
  if (workTree && !folder && !(await git.text(['config', key], { allowedExitCodes: [1] })))
    await git.run(['config', key, 'updateInstead']);
}

async function logRuleProblems(wiki: Wiki): Promise<void> {
  for (const problem of await problemsInRules(wiki)) wiki.log.warn({}, formatProblem(problem));
}

/**
 * Opens a wiki for serving, and creates it if the directory is missing or empty. Pages can be read when this resolves.
 * The wiki follows its repository in the background until it is closed.
 */
export async function openWiki(directory: string, options: WikiOptions = {}): Promise<Wiki> {
  const { mirror, notify: webhookUrls = [], webhookSecret } = options;
  if (webhookUrls.length > 0 && !webhookSecret)
    throw new Refusal('invalid', 'Notifications are signed. Set SHEAF_WEBHOOK_SECRET.');
  const repository = await openOrCreateRepository(directory, mirror);
  const wiki = await loadWiki(new Wiki(repository, options));
  try {
    await repository.writer.withLock(async () => {
      await repository.workTree?.recover();
      await repository.workTree?.catchUp(wiki.head ?? '');
      wiki.followedHead = wiki.head;
    });
    await allowDirectPushes(repository);
  } catch (error) {
    // On a full or read-only disk, the wiki can still be read.
    wiki.log.warn({ reason: (error as Error).message }, 'The repository cannot be written');
  }
  if (wiki.indexStatus.effectiveSettings.problem) wiki.log.warn({}, wiki.indexStatus.effectiveSettings.problem);
  wiki.trackTask(logRuleProblems(wiki).catch((err: unknown) => wiki.log.error({ err }, 'The rules were not checked')));

  watchBranch(wiki);
  startMaintenance(wiki);
  if (mirror) startMirroring(wiki, mirror);
  else startSync(wiki);
  if (options.autocommit && !mirror) startAutocommit(wiki);
  for (const url of webhookUrls) startNotifying(wiki, url, webhookSecret ?? '');
  return wiki;
}

/** Opens a wiki as its files lie on disk, with uncommitted changes, and reads all of it. No ref moves. */
export async function openWorkingCopy(directory: string, options: WikiOptions = {}): Promise<Wiki> {
  const repository = await openRepository(directory);
  const { workTree } = repository;
  const head = repository.head();
  const edits = (await workTree?.filterStorable(await workTree.readFiles(await workTree.changedPaths()))) ?? [];
  const snapshot = { parents: head ? [head] : [], edits, author: OPERATOR, message: 'Uncommitted changes' };
  const commit = edits.length > 0 ? await repository.writeCommit(snapshot) : undefined;
  const wiki = await loadWiki(new Wiki(repository, options, { commit }));
  await wiki.whenReady();
  return wiki;
}
