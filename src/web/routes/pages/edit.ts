import { isSafeGuess } from '../../../pages/encodings.js';
import { assertValidName } from '../../../pages/paths.js';
import { extractSection } from '../../../pages/sections.js';
import { parseVariables } from '../../../render/arguments.js';
import { applyIncludeTags, fillVariables } from '../../../render/template-text.js';
import { findDraft, requireDraft } from '../../../wiki/edit/drafts.js';
import { translationDraft } from '../../../wiki/read/translations.js';
import { noSuchPage, pageLocation } from '../../../wiki/read/view.js';
import { ownProposalFor } from '../../../wiki/review/proposals.js';
import { requireProposedPage } from '../../../wiki/review/propose.js';
import type { RequestContext } from '../../http/request-context.js';
import type { Route } from '../../http/route.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';
import { type EditorForm, showEditor, toPreferredSyntax } from './editor-form.js';
import { pageLayoutData } from './layout-data.js';
import { withMirrorRedirect } from './mirror-redirect.js';
import { findRequestedPage, nameFromUrl } from './requested-page.js';

/** Returns a new page's initial text: a translation's original, a template, a built-in page, its title, or `''`. */
async function initialText(request: RequestContext, name: string): Promise<string> {
  const { view, wiki } = request;
  const [original, template] = [request.queryParam('translate'), request.queryParam('template')];
  if (original)
    return translationDraft(view, view.requirePage(original), request.queryParam('lang') ?? wiki.settings.lang);
  const title = request.queryParam('title');
  if (!template)
    return view.builtInPage(name)?.content.toString() ?? (title && view.sites.flavour?.newPage?.(title).text) ?? '';
  const { file } = view.resolver.resolve({ kind: 'template', target: template }, { name, path: '' });
  if (!file) throw noSuchPage(template);
  const values = new Map([
    ['pagename', name],
    ['author', request.person.name],
    ['date', new Date().toISOString().slice(0, 10)],
    ...parseVariables(request.queryParam('vars') ?? ''),
  ]);
  const source = applyIncludeTags('inclusion', await view.text(file));
  return fillVariables(source, (key) => values.get(key), wiki.settings.limits.page) ?? source;
}

async function openEditor(request: RequestContext): Promise<void> {
  const { view, wiki } = request;
  const page = request.queryParam('new')
    ? view.resolver.pageNamed(request.params.name ?? '')
    : findRequestedPage(request);
  const name = page?.name ?? nameFromUrl(request);
  const refusal = view.refusalToChange(pageLocation(name), 'propose');
  if (refusal && (!page || (refusal.code === 'unauthenticated' && !page.meta.locked))) throw refusal;
  if (refusal && page) {
    const data = {
      ...pageLayoutData(request, name, 'edit'),
      title: name,
      text: await view.text(page),
      reason: request.formatRefusal(refusal),
      status: 403,
    };
    await showTemplate(request, 'page/source', data);
    return;
  }
  const [proposal, draft, section] = [
    request.queryParam('proposal'),
    request.queryParam('draft'),
    request.queryParam('section'),
  ];
  const open = (form: EditorForm, data?: Partial<TemplateData>): Promise<void> =>
    showEditor(request, toPreferredSyntax(request, form), data);
  if (proposal) {
    const proposed = await requireProposedPage(view, proposal, name);
    return open({ name, proposal, text: await view.text(proposed), base: proposed.proposal.tip });
  }
  if (draft) {
    const { text, base = '', number, uploads } = (await requireDraft(view, name, draft)).save;
    return open({ name, text, base, draft: number, uploads });
  }
  // Read the head before any `await`, so that it is the commit that `page` came from.
  const base = wiki.head ?? '';
  const unfinishedWork = {
    existingDraft: (await findDraft(view, name))?.saves.at(-1),
    existingProposal: ownProposalFor(view, name),
  };
  if (!page) {
    assertValidName(name);
    return open({ name, text: await initialText(request, name), base: '' }, unfinishedWork);
  }
  const text = await view.text(page);
  // Only someone who sees the whole page can confirm a guess at its encoding.
  const guessed = await view.guessedEncoding(page);
  const part = section && !guessed ? extractSection(text, page.format, Number(section), wiki.settings) : undefined;
  const toUtf8 = guessed !== undefined && isSafeGuess(await view.bytes(page), guessed);
  await open(
    { name, base, text: part?.text ?? text, section: part && section, toUtf8 },
    { ...unfinishedWork, sectionTitle: part?.title },
  );
}

export const editRoutes: Route[] = [
  { method: 'GET', path: '/wiki/*name', action: 'edit', handle: withMirrorRedirect(openEditor) },
];
