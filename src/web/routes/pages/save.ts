/** Handles the editor's form: previews it, or saves it as a revision, a draft or a proposal. */
import { wordDiff } from '../../../pages/diff.js';
import { hasConflictMarkers } from '../../../pages/merge.js';
import { formatOf } from '../../../pages/paths.js';
import { Refusal } from '../../../pages/refusal.js';
import { extractSection, replaceSection } from '../../../pages/sections.js';
import type { RenderedPage } from '../../../render/renderer.js';
import { discardDraft, saveDraft } from '../../../wiki/edit/drafts.js';
import { type Edit, EditConflict, savePage, startOf } from '../../../wiki/edit/save.js';
import { UploadsExpired } from '../../../wiki/edit/uploads/pending.js';
import { pageCalled } from '../../../wiki/read/view.js';
import { findProposal } from '../../../wiki/review/proposals.js';
import { propose, revise } from '../../../wiki/review/propose.js';
import { readForm } from '../../http/body.js';
import { formErrorData } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { proposedFiles } from '../proposals.js';
import { type EditorForm, postedEditorForm, showEditor, textInPageFormat } from './editor-form.js';
import { unsavedUploads } from './uploads.js';

/** Tells the editor's script that it can discard its local backup of the text. */
const SAVED_COOKIE = 'sheaf_saved';

/** Converts the form to an edit of the whole page. An edited section is spliced back into its base text. */
async function toEdit(visit: Visit, form: EditorForm): Promise<Edit & { anchor?: string }> {
  const { view, wiki } = visit;
  const edit = { ...form, text: textInPageFormat(visit, form), base: form.base || undefined };
  if (!form.section) return edit;
  await wiki.whenHistoryReady();
  const start = await startOf(view, form.name, edit.base);
  const part = start && extractSection(await view.text(start), formatOf(start.path) ?? '', Number(form.section));
  if (!part) throw new Refusal('conflict', 'That section is gone. Copy your text, and edit the whole page.');
  return { ...edit, toUtf8: false, text: replaceSection(part, edit.text), anchor: part.anchor };
}

async function renderPreview(visit: Visit, form: EditorForm): Promise<RenderedPage> {
  const { name } = form;
  const { view, site } = visit;
  const refusal = view.refusalToChange(pageCalled(name), 'propose');
  if (refusal) throw refusal;
  const text = textInPageFormat(visit, form);
  const page = view.resolver.pageNamed(name) ?? {
    path: view.pathForNewPage(name),
    format: 'markdown',
  };
  const proposed = form.proposal
    ? proposedFiles(visit, findProposal(view, form.proposal), { name, path: page.path })
    : [];
  return site.renderer.render(
    {
      ...visit.renderContext(name, new URLSearchParams()),
      unsavedFiles: [...(await unsavedUploads(visit, form.uploads)), ...proposed],
    },
    { name, text, path: page.path, format: page.format },
    'preview',
  );
}

/** Saves the form as a draft, a proposal or a revision. Returns the URL to redirect to. */
async function saveForm(visit: Visit, form: EditorForm): Promise<string> {
  const { view, urls, site, person } = visit;
  const edit = await toEdit(visit, form);
  if (visit.field('do') === 'draft') {
    return urls.page(form.name, { action: 'edit', draft: (await saveDraft(view, edit)).number });
  }
  if (visit.fields.has('resolving') && hasConflictMarkers(form.text)) {
    throw new Refusal('conflict', 'The text still has conflict markers. Remove them, or save again to keep them.');
  }
  const isProposal =
    form.proposal ||
    (view.refusalToChange(pageCalled(form.name)) && !view.refusalToChange(pageCalled(form.name), 'propose'));
  if (isProposal && !person.signedIn) await site.anonymousThrottle.attempt(visit.clientAddress);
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
  await visit.wiki.uploads.remove(person, form.uploads ?? []);
  return url;
}

async function submitEditor(initialRequest: Visit): Promise<void> {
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
  const visit = account ? await initialRequest.startSession(account) : initialRequest;
  const form = postedEditorForm(visit);
  try {
    if (visit.field('do') === 'preview') {
      const preview = await renderPreview(visit, form);
      return await showEditor(visit, form, { preview, features: preview.features });
    }
    visit.redirect(await saveForm(visit, form));
    visit.setCookie(SAVED_COOKIE, '1', 60_000, { httpOnly: false });
  } catch (error) {
    if (visit === initialRequest || !(error instanceof Refusal)) throw error;
    await reopenEditor(visit, error);
  }
}

function reopenEditor(visit: Visit, refusal: Refusal): Promise<void> {
  const form = postedEditorForm(visit);
  const data = { ...formErrorData(visit, refusal), asksPassword: refusal.code === 'unauthenticated' };
  if (refusal instanceof UploadsExpired) return showEditor(visit, { ...form, uploads: refusal.remaining }, data);
  if (!(refusal instanceof EditConflict)) return showEditor(visit, form, data);
  const { name, text, base = '', conflicts, uploads } = refusal.resume;
  const conflictDiffs = conflicts
    .slice(0, 20)
    .map(({ mine, theirs }) => wordDiff(theirs.slice(0, 20_000), mine.slice(0, 20_000)));
  return showEditor(
    visit,
    { ...form, name, text, base, uploads, section: undefined, syntax: undefined, original: undefined },
    { ...data, conflicts: conflictDiffs },
  );
}

async function sendLivePreview(visit: Visit): Promise<void> {
  visit.fields = await readForm(visit);
  const form = postedEditorForm(visit);
  const { html, features, problem } = await renderPreview(visit, form);
  const note =
    problem &&
    visit.locale.t('The front matter cannot be read, on line {line}: {reason}.', {
      line: problem.line,
      reason: problem.message,
    });
  visit.ctx.body = { html, features, note };
}

export const saveRoutes: Route[] = [
  { method: 'POST', path: '/wiki/*name', handle: submitEditor, redisplayForm: reopenEditor },
  { method: 'POST', path: '/wiki/*name', action: 'preview', speaks: 'json', handle: sendLivePreview },
];
