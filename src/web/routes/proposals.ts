import { hasRole } from '../../access/person.js';
import type { Origin } from '../../indexes/index.js';
import { parentOf, relativePath } from '../../pages/names.js';
import { formatOf } from '../../pages/paths.js';
import type { Refusal } from '../../pages/refusal.js';
import { mediaKindOf } from '../../render/links.js';
import type { UnsavedFile } from '../../render/render-context.js';
import { isRegularFile } from '../../store/objects/trees.js';
import { compareBlobs } from '../../wiki/read/revisions.js';
import { decide, VERDICTS, verdictsFor } from '../../wiki/review/decide.js';
import { isAuthor, isOpen, type Proposal } from '../../wiki/review/proposal-store.js';
import { changesIn, listProposals, requireProposal } from '../../wiki/review/proposals.js';
import { formErrorData } from '../http/errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { Route } from '../http/route.js';
import { showTemplate } from '../ui/layout.js';
import { noSuchFile } from './attachments.js';
import { sendBlob } from './files.js';

const PAGE_SIZE = 30;

/** Returns a proposal's attachments, with the names by which `page` may refer to them. */
export function proposedFiles(
  { view, urls }: RequestContext,
  { number, paths }: Proposal,
  page: Origin,
): UnsavedFile[] {
  return paths.flatMap((path) => {
    const { kind, name } = view.locate(path);
    const own = name.startsWith(`${page.name}/`) ? [name.slice(page.name.length + 1)] : [];
    const spellings = [name, ...own, relativePath(parentOf(page.path), path)];
    const address = urls.route(`/proposals/${number}`, { action: 'file', path });
    return kind === 'attachment' ? { name, spellings, address } : [];
  });
}

async function sendProposedFile(request: RequestContext): Promise<void> {
  const { view, wiki } = request;
  await wiki.whenHistoryReady();
  const { paths, tip } = requireProposal(view, request.params.number ?? '');
  const path = request.queryParam('path') ?? '';
  const file = paths.includes(path) ? await wiki.repository.entryAt(tip, path) : undefined;
  if (!isRegularFile(file)) throw noSuchFile(path);
  await sendBlob(request, path, file.oid);
}

async function showQueue(request: RequestContext): Promise<void> {
  const all = await listProposals(request.view);
  const [open, closed] = [all.filter(isOpen).reverse(), all.filter((proposal) => !isOpen(proposal)).slice(0, 100)];
  await showTemplate(request, 'review/proposals', { title: request.locale.t('Proposals'), open, closed });
}

async function showProposal(request: RequestContext, refusal?: Refusal): Promise<void> {
  const { view, site, person } = request;
  await request.wiki.whenHistoryReady();
  const proposal = requireProposal(view, request.params.number ?? '');
  const changes = await changesIn(view, proposal);
  const { offset } = request;
  const files = await Promise.all(
    changes.slice(offset, offset + PAGE_SIZE).map(async ({ path, from, before, after }) => {
      const { kind, name } = view.locate(path);
      const diff = await compareBlobs(view, { path: from ?? path, oid: before?.oid }, { path, oid: after?.oid });
      const source = kind === 'page' &&
        diff &&
        isRegularFile(after) && { name, path, oid: after.oid, format: formatOf(path) ?? '' };
      const unsavedFiles = proposedFiles(request, proposal, { name, path });
      const context = { ...request.renderContext(name, new URLSearchParams()), unsavedFiles };
      const rendered = source && (await site.renderer.render(context, source, 'part'));
      return {
        kind,
        name,
        from: from && view.locate(from).name,
        diff,
        rendered: rendered || undefined,
        url: after && unsavedFiles.find((file) => file.name === name)?.address,
        isPicture: mediaKindOf(path) === 'image',
        isNew: !before,
        isDeleted: !after,
      };
    }),
  );
  await showTemplate(request, 'review/proposal', {
    title: proposal.title,
    proposal,
    branch: proposal.ref.replace('refs/heads/', ''),
    files,
    nextOffset: offset + PAGE_SIZE < changes.length ? offset + PAGE_SIZE : undefined,
    verdicts: verdictsFor(view, proposal),
    mayRevise: isOpen(proposal) && (isAuthor(person, proposal) || hasRole(person, 'reviewer')),
    features: files.flatMap((file) => file.rendered?.features ?? []),
    comment: request.field('comment'),
    ...formErrorData(request, refusal),
    parts: [],
  });
}

async function submitVerdict(request: RequestContext): Promise<void> {
  const verdict = VERDICTS.find((one) => one === request.field('verdict')) ?? 'comment';
  const decision = { verdict, comment: request.field('comment'), tip: request.field('tip') || undefined };
  const { number } = await decide(request.view, request.params.number ?? '', decision);
  request.redirect(request.urls.route(`/proposals/${number}`));
}

export const proposalRoutes: Route[] = [
  { method: 'GET', path: '/proposals', handle: showQueue },
  { method: 'GET', path: '/proposals/:number', handle: (request) => showProposal(request) },
  { method: 'GET', path: '/proposals/:number', action: 'file', handle: sendProposedFile },
  { method: 'POST', path: '/proposals/:number', handle: submitVerdict, redisplayForm: showProposal },
];
