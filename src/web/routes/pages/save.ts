/** What the editor sends: a preview, or a save as a revision, a draft or a proposal. */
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
import { outcomeOf } from '../../http/errors.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { proposedFiles } from '../proposals.js';
import { type Form, ownText, postedForm, showEditor } from './editor-form.js';
import { unsavedUploads } from './uploads.js';

/** Tells the browser's script that its own copy of the text is not needed any more. */
const SAVED_COOKIE = 'sheaf_saved';

/** The edit of the whole page that a form stands for. A section goes back into the text that it was cut from. */
async function editOf(visit: Visit, form: Form): Promise<Edit & { anchor?: string }> {
  const { view, wiki } = visit;
  const edit = { ...form, text: ownText(visit, form), base: form.base || undefined };
  if (!form.section) return edit;
  await wiki.whenHistoryReady();
  const start = await startOf(view, form.name, edit.base);
  const part = start && extractSection(await view.text(start), formatOf(start.path) ?? '', Number(form.section));
  if (!part) throw new Refusal('conflict', 'That section is gone. Copy your text, and edit the whole page.');
  return { ...edit, toUtf8: false, text: replaceSection(part, edit.text), anchor: part.anchor };
}

async function renderPreview(visit: Visit, form: Form): Promise<RenderedPage> {
  const { name } = form;
  const { view, site } = visit;
  const refusal = view.refusalToChange(pageCalled(name), 'propose');
  if (refusal) throw refusal;
  const text = ownText(visit, form);
  const page = view.resolver.pageNamed(name) ?? {
    path: view.pathForNewPage(name),
    format: 'markdown',
  };
  const proposed = form.proposal
    ? proposedFiles(visit, findProposal(view, form.proposal), { name, path: page.path })
    : [];
  return site.renderer.render(
    {
      ...visit.occasion(name, new URLSearchParams()),
      unsavedFiles: [...(await unsavedUploads(visit, form.uploads)), ...proposed],
    },
    { name, text, path: page.path, format: page.format },
    'preview',
  );
}

/** Saves, and gives the address to go on to. */
async function store(visit: Visit, form: Form): Promise<string> {
  const { view, urls, site, person } = visit;
  const edit = await editOf(visit, form);
  if (visit.field('do') === 'draft') {
    return urls.page(form.name, { action: 'edit', draft: (await saveDraft(view, edit)).number });
  }
  if (visit.fields.has('resolving') && hasConflictMarkers(form.text)) {
    throw new Refusal('conflict', 'The text still has conflict markers. Remove them, or save again to keep them.');
  }
  const isProposal =
    form.proposal ||
    (view.refusalToChange(pageCalled(form.name)) && !view.refusalToChange(pageCalled(form.name), 'propose'));
  if (isProposal && !person.signedIn) await site.anonymousThrottle.attempt(visit.address);
  const address = isProposal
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
  return address;
}

async function submit(anyVisit: Visit): Promise<void> {
  const { site, fields } = anyVisit;
  if (!fields.has('text')) throw new Refusal('invalid', 'The form has no text.');
  // When a sign-in has expired, the editor asks for the password in place, so that the text never leaves the form.
  const account = fields.get('password')
    ? await site.signIn.withPassword(anyVisit.field('account'), anyVisit.field('password'), anyVisit.address)
    : undefined;
  if (account?.codes) {
    if (!anyVisit.field('code')) throw new Refusal('unauthenticated', 'Enter your one-time code too.');
    await site.signIn.withCode(account, anyVisit.field('code'), anyVisit.address);
  }
  const visit = account ? await anyVisit.startSession(account) : anyVisit;
  const form = postedForm(visit);
  try {
    if (visit.field('do') === 'preview') {
      const preview = await renderPreview(visit, form);
      return await showEditor(visit, form, { preview, features: preview.features });
    }
    visit.redirect(await store(visit, form));
    visit.setCookie(SAVED_COOKIE, '1', 60_000, { httpOnly: false });
  } catch (error) {
    if (visit === anyVisit || !(error instanceof Refusal)) throw error;
    await reopenEditor(visit, error);
  }
}

function reopenEditor(visit: Visit, refusal: Refusal): Promise<void> {
  const form = postedForm(visit);
  const screen = { ...outcomeOf(visit, refusal), asksPassword: refusal.code === 'unauthenticated' };
  if (refusal instanceof UploadsExpired) return showEditor(visit, { ...form, uploads: refusal.remaining }, screen);
  if (!(refusal instanceof EditConflict)) return showEditor(visit, form, screen);
  const { name, text, base = '', conflicts, uploads } = refusal.resume;
  const sides = conflicts
    .slice(0, 20)
    .map(({ mine, theirs }) => wordDiff(theirs.slice(0, 20_000), mine.slice(0, 20_000)));
  return showEditor(
    visit,
    { ...form, name, text, base, uploads, section: undefined, syntax: undefined, original: undefined },
    { ...screen, clashes: sides },
  );
}

async function livePreview(visit: Visit): Promise<void> {
  visit.fields = await readForm(visit);
  const form = postedForm(visit);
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
  { method: 'POST', path: '/wiki/*name', handle: submit, retry: reopenEditor },
  { method: 'POST', path: '/wiki/*name', action: 'preview', speaks: 'json', handle: livePreview },
];
