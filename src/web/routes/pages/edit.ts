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
import { type Screen, show } from '../../ui/layout.js';
import { type Form, inPreferredSyntax, showEditor } from './editor-form.js';
import { onPrimary, pageAt, pageFrame, typedName } from './frame.js';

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
  const source = applyIncludeTags('inclusion', await view.text(file));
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
    await show(visit, 'page/source', screen);
    return;
  }
  const [proposal, draft, section] = [visit.asked('proposal'), visit.asked('draft'), visit.asked('section')];
  const open = (form: Form, screen?: Partial<Screen>): Promise<void> =>
    showEditor(visit, inPreferredSyntax(visit, form), screen);
  if (proposal) {
    const proposed = await proposedPage(view, proposal, name);
    return open({ name, proposal, text: await view.text(proposed), base: proposed.proposal.tip });
  }
  if (draft) {
    const { text, base = '', number, uploads } = (await requireDraft(view, name, draft)).save;
    return open({ name, text, base, draft: number, uploads });
  }
  // The base and the blob are taken together, before anything is awaited.
  const base = wiki.head ?? '';
  const offers = {
    waitingDraft: (await draftOf(view, name))?.saves.at(-1),
    waitingProposal: ownProposalFor(view, name),
  };
  if (!page) {
    checkName(name);
    return open({ name, text: await startingText(visit, name), base: '' }, offers);
  }
  const text = await view.text(page);
  // Only someone who sees the whole page can confirm a guess at its encoding.
  const guessed = await view.guessedEncoding(page);
  const part = section && !guessed ? extractSection(text, page.format, Number(section)) : undefined;
  const toUtf8 = guessed !== undefined && isSafeGuess(await view.bytes(page), guessed);
  await open(
    { name, base, text: part?.text ?? text, section: part && section, toUtf8 },
    { ...offers, sectionTitle: part?.title },
  );
}

async function newPage(visit: Visit): Promise<void> {
  const { urls, locale } = visit;
  const name = normalizeName(visit.asked('name') ?? '');
  const passed = Object.fromEntries(['template', 'vars', 'translate', 'lang'].map((key) => [key, visit.asked(key)]));
  const whole = normalizeName((visit.asked('prefix') ?? '') + name);
  if (name) checkName(whole);
  if (name) return visit.redirect(urls.page(whole, { action: 'edit', new: 1, ...passed }));
  const title = passed.translate ? locale.t('Translate {name}', { name: passed.translate }) : locale.t('New page');
  await show(visit, 'page/new', { title, passed: { ...passed, prefix: visit.asked('prefix') } });
}

export const editRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'edit', handle: onPrimary(openEditor) },
  { method: 'GET', path: '/new', handle: onPrimary(newPage) },
];
