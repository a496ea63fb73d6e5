import { primaryUrl } from '../../wiki/background/mirror.js';
import type { Wiki } from '../../wiki/wiki.js';

export interface MirrorNotice {
  primary: string | undefined;
  /** Set while the primary cannot be followed. `since` is when it last could, in milliseconds since 1970. */
  stale?: { since: number | undefined };
}

export function mirrorNotice({ options, upstream }: Wiki): MirrorNotice | undefined {
  if (!options.mirror) return undefined;
  return { primary: primaryUrl(options.mirror), stale: upstream.error ? { since: upstream.lastSuccess } : undefined };
}
