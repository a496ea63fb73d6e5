/** Handles the editor's form: previews it, or saves it as a revision, a draft or a proposal. */
import { wordDiff } from '../../../pages/diff.js';
import { hasConflictMarkers } from '../../../pages/merge.js';
import { formatOf } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import { extractSection, replaceSection } from '../../../pages/sections.js';
import type { RenderedPage } from '../../../render/renderer.js';
import { discardDraft, saveDraft } from '../../../wiki/edit/drafts.js';
import { type Edit, EditConflict, findBaseVersion, savePage } from '../../../wiki/edit/save.js';
import { UploadsExpired } from '../../../wiki/edit/uploads/pending.js';
import { pageLocation } from '../../../wiki/read/view.js';
import { requireProposal } from '../../../wiki/review/proposals.js';
import { propose, revise } from '../../../wiki/review/propose.js';
import { readForm } from '../../http/body.js';
import { formErrorData } from '../../http/errors.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { proposedFiles } from '../proposals.js';
import { type EditorForm, formatOfPage, postedEditorForm, showEditor, textInPageFormat } from './editor-form.js';
import { unsavedUploads } from './uploads.js';

/** Tells the editor's script that it can discard its local backup of the text. */
const SAVED_COOKIE = 'sheaf_saved';

/** Converts the form to an edit of the whole page. An edited section is spliced back into its base text. */
async function toEdit(request: RequestContext, form: EditorForm): Promise<Edit & { anchor?: string }> {
  const { view, wiki } = request;
  const edit = { ...form, text: textInPageFormat(request, form), base: form.base || undefined };
  if (!form.section) return edit;
  await wiki.whenHistoryReady();
  const start = await findBaseVersion(view, form.name, edit.base);
  const part =
    start && extractSection(await view.text(start), formatOf(start.path) ?? '', Number(form.section), wiki.settings);
  if (!part) throw new Refusal('conflict', 'That section is gone. Copy your text, and edit the whole page.');
  return { ...edit, toUtf8: false, text: replaceSection(part, edit.text), anchor: part.anchor };
}

async function renderPreview(request: RequestContext, form: EditorForm): Promise<RenderedPage> {
  const { name } = form;
  const { view, site } = request;
  const refusal = view.refusalToChange(pageLocation(name), 'propose');
  if (refusal) throw refusal;
  const text = textInPageFormat(request, form);
  const page = view.resolver.pageNamed(name) ?? {
    path: view.pathForNewPage(name),
    format: formatOfPage(request, form),
  };
  const proposed = form.proposal
    ? proposedFiles(request, requireProposal(view, form.proposal), { name, path: page.path })
    : [];
  return site.renderer.render(
    {
      ...request.renderContext(name, new URLSearchParams()),
      unsavedFiles: [...(await unsavedUploads(request, form.uploads)), ...proposed],
    },
    { name, text, path: page.path, format: page.format },
    'preview',
  );
}

/** Saves the form as a draft, a proposal or a revision. Returns the URL to redirect to. */
async function saveForm(request: RequestContext, form: EditorForm): Promise<string> {
  const { view, urls, site, person } = request;
  const edit = await toEdit(request, form);
  if (request.field('do') === 'draft') {
    return urls.page(form.name, { action: 'edit', draft: (await saveDraft(view, edit)).number });
  }
  if (request.fields.has('resolving') && hasConflictMarkers(form.text)) {
    throw new Refusal('conflict', 'The text still has conflict markers. Remove them, or save again to keep them.');
  }
  const isProposal =
    form.proposal ||
    (view.refusalToChange(pageLocation(form.name)) && !view.refusalToChange(pageLocation(form.name), 'propose'));
  if (isProposal && !person.signedIn) await site.anonymousThrottle.attempt(request.clientAddress);
  const url = isProposal
    ? urls.route(
        `/proposals/${(await (form.proposal ? revise(view, form.proposal, edit) : propose(view, edit))).number}`,
      )
    : await savePage(view, edit).then(
        ({ page }) =>
          urls.page(page.name, { redirect: page.meta.redirect && 'no' }) +
          (edit.anchor ? `#${encodeURIComponent(edit.anchor)}` : ''),
      );
  if (form.draft) await discardDraft(view, form.name);
  await request.wiki.uploads.remove(person, form.uploads ?? []);
  return url;
}

async function submitEditor(initialRequest: RequestContext): Promise<void> {
  const { site, fields } = initialRequest;
  if (!fields.has('text')) throw new Refusal('invalid', 'The form has no text.');
  // When the session has expired, the editor's form asks for the password, so that the text is not lost.
  const account = fields.get('password')
    ? await site.signIn.withPassword(
        initialRequest.field('account'),
        initialRequest.field('password'),
        initialRequest.clientAddress,
      )
    : undefined;
  if (account?.codes) {
    if (!initialRequest.field('code')) throw new Refusal('unauthenticated', 'Enter your one-time code too.');
    await site.signIn.withCode(account, initialRequest.field('code'), initialRequest.clientAddress);
  }
  const request = account ? await initialRequest.startSession(account) : initialRequest;
  const form = postedEditorForm(request);
  try {
    if (request.field('do') === 'preview') {
      const preview = await renderPreview(request, form);
      return await showEditor(request, form, { preview, features: preview.features });
    }
    request.redirect(await saveForm(request, form));
    request.setCookie(SAVED_COOKIE, '1', 60_000, { httpOnly: false });
  } catch (error) {
    if (request === initialRequest || !(error instanceof Refusal)) throw error;
    await reopenEditor(request, error);
  }
}

function reopenEditor(request: RequestContext, refusal: Refusal): Promise<void> {
  const form = postedEditorForm(request);
  const data = { ...formErrorData(request, refusal), asksPassword: refusal.code === 'unauthenticated' };
  if (refusal instanceof UploadsExpired) return showEditor(request, { ...form, uploads: refusal.remaining }, data);
  if (!(refusal instanceof EditConflict)) return showEditor(request, form, data);
  const { name, text, base = '', conflicts, uploads } = refusal.editorState;
  const conflictDiffs = conflicts
    .slice(0, 20)
    .map(({ mine, theirs }) => wordDiff(theirs.slice(0, 20_000), mine.slice(0, 20_000)));
  return showEditor(
    request,
    { ...form, name, text, base, uploads, section: undefined, syntax: undefined, original: undefined },
    { ...data, conflicts: conflictDiffs },
  );
}

async function sendLivePreview(request: RequestContext): Promise<void> {
  request.fields = await readForm(request);
  const form = postedEditorForm(request);
  const { html, features, problem } = await renderPreview(request, form);
  const note =
    problem &&
    request.locale.t('The front matter cannot be read, on line {line}: {reason}.', {
      line: problem.line,
      reason: problem.message,
    });
  request.ctx.body = { html, features, note };
}

export const saveRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', handle: submitEditor, redisplayForm: reopenEditor },
  { method: 'POST', path: '/wiki/*name', action: 'preview', responseFormat: 'json', handle: sendLivePreview },
];
