import type { Repository } from './repository.js';

/**
 * Packs loose objects when git finds that worthwhile. git's grace period keeps the objects of a save in progress.
 * Refs are left unpacked, so maintenance takes no lock that a save needs.
 */
export async function runAutoGc(repository: Repository, signal: AbortSignal): Promise<void> {
  const settings = ['gc.autoDetach=false', 'gc.packRefs=false', 'pack.threads=1', 'pack.windowMemory=64m'];
  await repository.git.withConfig(settings).run(['gc', '--auto', '--quiet'], { signal });
  repository.objects.close();
}
