import { isSafeGuess } from '../../../pages/encodings.js';
import { normalizeName } from '../../../pages/names.js';
import { checkName } from '../../../pages/paths.js';
import { extractSection } from '../../../pages/sections.js';
import { parseVariables } from '../../../render/arguments.js';
import { applyIncludeTags, fillVariables } from '../../../render/template-text.js';
import { draftOf, requireDraft } from '../../../wiki/edit/drafts.js';
import { translationDraft } from '../../../wiki/read/translations.js';
import { noSuchPage, pageCalled } from '../../../wiki/read/view.js';
import { ownProposalFor } from '../../../wiki/review/proposals.js';
import { proposedPage } from '../../../wiki/review/propose.js';
import type { Visit } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';
import { type EditorForm, showEditor, toPreferredSyntax } from './editor-form.js';
import { pageLayoutData } from './layout-data.js';
import { withMirrorRedirect } from './mirror-redirect.js';
import { findRequestedPage, nameFromUrl } from './requested-page.js';

/** Returns a new page's initial text: a translation's original, a template, a built-in page, or `''`. */
async function initialText(visit: Visit, name: string): Promise<string> {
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
  const source = applyIncludeTags('inclusion', await view.text(file));
  return fillVariables(source, (key) => values.get(key), wiki.settings.limits.page) ?? source;
}

async function openEditor(visit: Visit): Promise<void> {
  const { view, wiki } = visit;
  const page = visit.asked('new') ? view.resolver.pageNamed(visit.params.name ?? '') : findRequestedPage(visit);
  const name = page?.name ?? nameFromUrl(visit);
  const refusal = view.refusalToChange(pageCalled(name), 'propose');
  if (refusal && (!page || (refusal.code === 'unauthenticated' && !page.meta.locked))) throw refusal;
  if (refusal && page) {
    const data = {
      ...pageLayoutData(visit, name, 'edit'),
      title: name,
      text: await view.text(page),
      reason: visit.formatRefusal(refusal),
      status: 403,
    };
    await showTemplate(visit, 'page/source', data);
    return;
  }
  const [proposal, draft, section] = [visit.asked('proposal'), visit.asked('draft'), visit.asked('section')];
  const open = (form: EditorForm, data?: Partial<TemplateData>): Promise<void> =>
    showEditor(visit, toPreferredSyntax(visit, form), data);
  if (proposal) {
    const proposed = await proposedPage(view, proposal, name);
    return open({ name, proposal, text: await view.text(proposed), base: proposed.proposal.tip });
  }
  if (draft) {
    const { text, base = '', number, uploads } = (await requireDraft(view, name, draft)).save;
    return open({ name, text, base, draft: number, uploads });
  }
  // Read the head before any `await`, so that it is the commit that `page` came from.
  const base = wiki.head ?? '';
  const unfinishedWork = {
    existingDraft: (await draftOf(view, name))?.saves.at(-1),
    existingProposal: ownProposalFor(view, name),
  };
  if (!page) {
    checkName(name);
    return open({ name, text: await initialText(visit, name), base: '' }, unfinishedWork);
  }
  const text = await view.text(page);
  // Only someone who sees the whole page can confirm a guess at its encoding.
  const guessed = await view.guessedEncoding(page);
  const part = section && !guessed ? extractSection(text, page.format, Number(section)) : undefined;
  const toUtf8 = guessed !== undefined && isSafeGuess(await view.bytes(page), guessed);
  await open(
    { name, base, text: part?.text ?? text, section: part && section, toUtf8 },
    { ...unfinishedWork, sectionTitle: part?.title },
  );
}

async function showNewPageForm(visit: Visit): Promise<void> {
  const { urls, locale } = visit;
  const name = normalizeName(visit.asked('name') ?? '');
  const forwarded = Object.fromEntries(['template', 'vars', 'translate', 'lang'].map((key) => [key, visit.asked(key)]));
  const fullName = normalizeName((visit.asked('prefix') ?? '') + name);
  if (name) checkName(fullName);
  if (name) return visit.redirect(urls.page(fullName, { action: 'edit', new: 1, ...forwarded }));
  const title = forwarded.translate
    ? locale.t('Translate {name}', { name: forwarded.translate })
    : locale.t('New page');
  await showTemplate(visit, 'page/new', { title, forwarded: { ...forwarded, prefix: visit.asked('prefix') } });
}

export const editRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'edit', handle: withMirrorRedirect(openEditor) },
  { method: 'GET', path: '/new', handle: withMirrorRedirect(showNewPageForm) },
];
