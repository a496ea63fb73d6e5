import { primaryUrl } from '../../wiki/background/mirror.js';
import type { Wiki } from '../../wiki/wiki.js';

export interface MirrorNotice {
  primary: string | undefined;
  /** Set while fetching from the primary fails. `since` is the last success, in milliseconds since 1970. */
  stale?: { since: number | undefined };
}

/** Returns `undefined` unless the wiki is a mirror. */
export function mirrorNotice({ options, upstream }: Wiki): MirrorNotice | undefined {
  if (!options.mirror) return undefined;
  return { primary: primaryUrl(options.mirror), stale: upstream.error ? { since: upstream.lastSuccess } : undefined };
}
