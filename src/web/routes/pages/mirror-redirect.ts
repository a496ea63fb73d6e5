import { primaryUrl } from '../../../wiki/background/mirror.js';
import { assertWritable } from '../../../wiki/edit/write.js';
import type { Handler } from '../../http/route.js';

/**
 * Wraps a handler that shows an editing form. A mirror redirects to the same URL on its primary. Any other read-only
 * wiki throws, as does a mirror whose primary has no web URL.
 */
export const withMirrorRedirect =
  (handle: Handler): Handler =>
  (request) => {
    const { ctx, wiki } = request;
    const primary = wiki.options.mirror && primaryUrl(wiki.options.mirror);
    if (primary) return request.redirect(primary + ctx.state.sheafPath + ctx.search);
    assertWritable(wiki);
    return handle(request);
  };
