import { primaryUrl } from '../../../wiki/background/mirror.js';
import { refuseIfReadOnly } from '../../../wiki/edit/write.js';
import type { Handler } from '../../http/route.js';

/**
 * Wraps a handler that shows an editing form. A mirror redirects to the same URL on its primary. Any other read-only
 * wiki throws, as does a mirror whose primary has no web URL.
 */
export const withMirrorRedirect =
  (handle: Handler): Handler =>
  (visit) => {
    const { ctx, wiki } = visit;
    const primary = wiki.options.mirror && primaryUrl(wiki.options.mirror);
    if (primary) return visit.redirect(primary + ctx.state.sheafPath + ctx.search);
    refuseIfReadOnly(wiki);
    return handle(visit);
  };
