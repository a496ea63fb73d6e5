import type { Refusal } from '../../../pages/refusal.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';
import { requireAdmin } from './guards.js';

/** Renders a template from views/site/admin/, with the admin tabs. Throws unless the user is an admin. */
export async function showAdminPage(
  request: RequestContext,
  template: string,
  data: TemplateData,
  refusal?: Refusal,
): Promise<void> {
  requireAdmin(request);
  request.ctx.set('Cache-Control', 'no-store');
  const isMirror = request.wiki.options.mirror !== undefined;
  await showTemplate(request, `site/admin/${template}`, {
    section: template,
    isMirror,
    parts: [],
    ...formErrorData(request, refusal),
    ...data,
  });
}
