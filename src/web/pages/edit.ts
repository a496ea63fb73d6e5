/** The editor: opening it, previewing, and saving as a revision, a draft or a proposal. */

import { wordDiff } from '../../pages/diff.js';
import { hasConflictMarkers } from '../../pages/merge.js';
import { tidyName } from '../../pages/names.js';
import { checkName, formatOf } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { cutSection, replaceSection } from '../../pages/sections.js';
import { withUnixLineEnds } from '../../pages/text.js';
import { parseVariables } from '../../render/arguments.js';
import type { Rendered } from '../../render/renderer.js';
import { fillVariables, partsFor } from '../../render/template-text.js';
import { discardDraft, draftOf, draftSave, saveDraft } from '../../wiki/drafts.js';
import { pathForNew } from '../../wiki/placement.js';
import { propose, proposedPage, revise } from '../../wiki/proposals/propose.js';
import { ownProposalFor } from '../../wiki/proposals/read.js';
import { type Edit, EditConflict, savePage, startOf } from '../../wiki/save.js';
import { translationDraft } from '../../wiki/translations.js';
import { noSuchPage, pageCalled } from '../../wiki/view.js';
import { readForm } from '../body.js';
import { STATUS } from '../errors.js';
import { type Screen, show } from '../layout.js';
import type { Route } from '../route.js';
import type { Visit } from '../visit.js';
import { onPrimary, pageAt, pageFrame, typedName } from './frame.js';

/** What the editor's form holds. */
interface Form {
  name: string;
  text: string;
  base: string;
  /** The number of the heading, when only its section is edited. */
  section?: string;
  /** The number of the proposal that is being changed. */
  proposal?: string;
  /** Set when the edit continues a draft, which saving it then ends. */
  draft?: string;
  summary?: string;
  minor?: boolean;
}

/** Tells the browser's script that its own copy of the text is not needed any more. */
const SAVED_COOKIE = 'sheaf_saved';

async function showEditor(visit: Visit, form: Form, screen: Partial<Screen> = {}): Promise<void> {
  const {
    view,
    locale: { t },
  } = visit;
  const page = view.resolver.pageNamed(form.name);
  await show(visit, 'edit', {
    ...pageFrame(visit, form.name, 'edit'),
    title: page ? t('Edit {name}', { name: form.name }) : t('Create {name}', { name: form.name }),
    form,
    format: page?.format ?? 'markdown',
    language: page?.meta.lang ?? visit.wiki.settings.lang,
    isPosted: visit.fields.size > 0,
    parts: [],
    ...screen,
    features: ['editor', ...(screen.features ?? [])],
  });
}

/** The text with which a new page starts: a translation's original, a template, a built-in page, or none. */
async function startingText(visit: Visit, name: string): Promise<string> {
  const { view, wiki } = visit;
  const [original, template] = [visit.asked('translate'), visit.asked('template')];
  if (original) return translationDraft(view, view.requirePage(original), visit.asked('lang') ?? wiki.settings.lang);
  if (!template) return view.builtIn(name)?.content.toString() ?? '';
  const { file } = view.resolver.resolve({ kind: 'template', target: template }, { name, path: '' });
  if (!file) throw noSuchPage(template);
  const values = new Map([
    ['pagename', name],
    ['author', visit.person.name],
    ['date', new Date().toISOString().slice(0, 10)],
    ...parseVariables(visit.asked('vars') ?? ''),
  ]);
  const source = partsFor('inclusion', await view.text(file));
  return fillVariables(source, (key) => values.get(key), wiki.settings.limits.page) ?? source;
}

async function openEditor(visit: Visit): Promise<void> {
  const { view, wiki } = visit;
  const page = visit.asked('new') ? view.resolver.pageNamed(visit.params.name ?? '') : pageAt(visit);
  const name = page?.name ?? typedName(visit);
  const refusal = view.refusalToChange(pageCalled(name), 'propose');
  if (refusal && (!page || (refusal.code === 'unauthenticated' && !page.meta.locked))) throw refusal;
  if (refusal && page) {
    const screen = {
      ...pageFrame(visit, name, 'edit'),
      title: name,
      text: await view.text(page),
      reason: visit.explain(refusal),
      status: 403,
    };
    await show(visit, 'source', screen);
    return;
  }
  const [proposal, draft, section] = [visit.asked('proposal'), visit.asked('draft'), visit.asked('section')];
  if (proposal) {
    const proposed = await proposedPage(view, proposal, name);
    return showEditor(visit, { name, proposal, text: await view.text(proposed), base: proposed.proposal.tip });
  }
  if (draft) {
    const { text, base = '', number } = draftSave(view, name, draft);
    return showEditor(visit, { name, text, base, draft: number });
  }
  const offers = { waitingDraft: draftOf(view, name)?.saves.at(-1), waitingProposal: ownProposalFor(view, name) };
  if (!page) {
    checkName(name);
    return showEditor(visit, { name, text: await startingText(visit, name), base: '' }, offers);
  }
  // The base and the blob are taken together, before anything is awaited.
  const base = wiki.indexes.head ?? '';
  const text = await view.text(page);
  const part = section ? cutSection(text, page.format, Number(section)) : undefined;
  await showEditor(
    visit,
    { name, base, text: part?.text ?? text, section: part && section },
    { ...offers, sectionTitle: part?.title },
  );
}

function postedForm(visit: Visit): Form {
  const field = (key: string): string | undefined => visit.field(key) || undefined;
  return {
    name: tidyName(visit.field('name')) || (pageAt(visit)?.name ?? typedName(visit)),
    text: withUnixLineEnds(visit.field('text')),
    base: visit.field('base'),
    section: field('section'),
    proposal: field('proposal'),
    draft: field('draft'),
    summary: field('summary'),
    minor: visit.fields.has('minor'),
  };
}

/** The edit of the whole page that a form stands for. A section goes back into the text that it was cut from. */
async function editOf({ view, wiki }: Visit, form: Form): Promise<Edit & { anchor?: string }> {
  const edit = { ...form, base: form.base || undefined };
  if (!form.section) return edit;
  await wiki.indexes.whenHistoryReady();
  const start = await startOf(view, form.name, edit.base);
  const part = start && cutSection(await view.text(start), formatOf(start.path) ?? '', Number(form.section));
  if (!part) throw new Refusal('conflict', 'That section is gone. Copy your text, and edit the whole page.');
  return { ...edit, text: replaceSection(part, form.text), anchor: part.anchor };
}

function renderPreview(visit: Visit, { name, text }: Form): Promise<Rendered> {
  const { view, wiki, site } = visit;
  const refusal = view.refusalToChange(pageCalled(name), 'propose');
  if (refusal) throw refusal;
  view.checkPageSize(Buffer.byteLength(text));
  const page = view.resolver.pageNamed(name) ?? {
    path: pathForNew(wiki.indexes.catalog, name, '.md'),
    format: 'markdown',
  };
  return site.renderer.render(
    visit.occasion(name, new URLSearchParams()),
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
  if (isProposal && !person.signedIn) site.strangers.attempt(visit.address);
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
  return address;
}

async function submit(anyVisit: Visit): Promise<void> {
  const { site, fields } = anyVisit;
  if (!fields.has('text')) throw new Refusal('invalid', 'The form has no text.');
  // When a sign-in has expired, the editor asks for the password in place, so that the text never leaves the form.
  const account =
    fields.get('password') &&
    (await site.signIn.withPassword(anyVisit.field('account'), anyVisit.field('password'), anyVisit.address));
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
  const screen = {
    error: visit.explain(refusal),
    status: STATUS[refusal.code],
    asksPassword: refusal.code === 'unauthenticated',
  };
  if (!(refusal instanceof EditConflict)) return showEditor(visit, form, screen);
  const { name, text, base = '', clashes } = refusal.resume;
  const sides = clashes
    .slice(0, 20)
    .map(({ mine, theirs }) => wordDiff(theirs.slice(0, 20_000), mine.slice(0, 20_000)));
  return showEditor(visit, { ...form, name, text, base, section: undefined }, { ...screen, clashes: sides });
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

async function newPage(visit: Visit): Promise<void> {
  const { urls, locale } = visit;
  const name = tidyName(visit.asked('name') ?? '');
  const passed = Object.fromEntries(['template', 'vars', 'translate', 'lang'].map((key) => [key, visit.asked(key)]));
  const whole = tidyName((visit.asked('prefix') ?? '') + name);
  if (name) checkName(whole);
  if (name) return visit.redirect(urls.page(whole, { action: 'edit', new: 1, ...passed }));
  const title = passed.translate ? locale.t('Translate {name}', { name: passed.translate }) : locale.t('New page');
  await show(visit, 'new', { title, passed: { ...passed, prefix: visit.asked('prefix') } });
}

export const editRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'edit', handle: onPrimary(openEditor) },
  { method: 'POST', path: '/wiki/*name', handle: submit, retry: reopenEditor },
  { method: 'POST', path: '/wiki/*name', action: 'preview', speaks: 'json', handle: livePreview },
  { method: 'GET', path: '/new', handle: onPrimary(newPage) },
];
