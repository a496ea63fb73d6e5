import { hasRole } from '../access/person.js';
import { formatOf } from '../pages/paths.js';
import type { Refusal } from '../pages/refusal.js';
import { isRegularFile } from '../store/trees.js';
import { isAuthor, isOpen } from '../wiki/proposals/book.js';
import { decide, VERDICTS, verdictsFor } from '../wiki/proposals/decide.js';
import { changesIn, findProposal, listProposals } from '../wiki/proposals/read.js';
import { compareBlobs } from '../wiki/revisions.js';
import { STATUS } from './errors.js';
import { show } from './layout.js';
import type { Route } from './route.js';
import type { Visit } from './visit.js';

const FILES_A_SCREEN = 30;

async function showQueue(visit: Visit): Promise<void> {
  const all = await listProposals(visit.view);
  const [open, closed] = [all.filter(isOpen).reverse(), all.filter((proposal) => !isOpen(proposal)).slice(0, 100)];
  await show(visit, 'proposals', { title: visit.locale.t('Proposals'), open, closed });
}

async function showProposal(visit: Visit, refusal?: Refusal): Promise<void> {
  const { view, site, person } = visit;
  const proposal = findProposal(view, visit.params.number ?? '');
  const changes = await changesIn(view, proposal);
  const offset = Math.max(0, Math.floor(Number(visit.asked('offset'))) || 0);
  const files = await Promise.all(
    changes.slice(offset, offset + FILES_A_SCREEN).map(async ({ path, from, before, after }) => {
      const { kind, name } = view.locate(path);
      const diff = await compareBlobs(view, before?.oid, after?.oid);
      const source = kind === 'page' &&
        diff &&
        isRegularFile(after) && { name, path, oid: after.oid, format: formatOf(path) ?? '' };
      const rendered =
        source && (await site.renderer.render(visit.occasion(name, new URLSearchParams()), source, 'part'));
      return {
        kind,
        name,
        from: from && view.locate(from).name,
        diff,
        rendered: rendered || undefined,
        isNew: !before,
        isDeleted: !after,
      };
    }),
  );
  await show(visit, 'proposal', {
    title: proposal.title,
    proposal,
    branch: proposal.ref.replace('refs/heads/', ''),
    files,
    next: offset + FILES_A_SCREEN < changes.length ? offset + FILES_A_SCREEN : undefined,
    verdicts: verdictsFor(view, proposal),
    mayRevise: isOpen(proposal) && (isAuthor(person, proposal) || hasRole(person, 'reviewer')),
    features: files.flatMap((file) => file.rendered?.features ?? []),
    comment: visit.field('comment'),
    error: refusal && visit.explain(refusal),
    status: refusal && STATUS[refusal.code],
    parts: [],
  });
}

async function giveVerdict(visit: Visit): Promise<void> {
  const verdict = VERDICTS.find((one) => one === visit.field('verdict')) ?? 'comment';
  const decision = { verdict, comment: visit.field('comment'), tip: visit.field('tip') || undefined };
  const { number } = await decide(visit.view, visit.params.number ?? '', decision);
  visit.redirect(visit.urls.route(`/proposals/${number}`));
}

export const proposalRoutes: Route[] = [
  { method: 'GET', path: '/proposals', handle: showQueue },
  { method: 'GET', path: '/proposals/:number', handle: (visit) => showProposal(visit) },
  { method: 'POST', path: '/proposals/:number', handle: giveVerdict, retry: showProposal },
];
