/** Ratings of revisions. Each is a small file in the repository, one for each account and page. */
import { latestOf, type Revision, type WikiFile } from '../../indexes/index.js';
import { splitFrontMatter } from '../../pages/front-matter.js';
import { foldName } from '../../pages/names.js';
import { reviewerAt, reviewPath } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { formatReview, type ReviewHeader, tryParseReview } from '../../pages/review.js';
import { withUnixLineEnds } from '../../pages/text.js';
import { commitChange } from '../edit/write.js';
import { pageLocation, type View } from '../read/view.js';

export interface Review extends ReviewHeader {
  file: WikiFile;
  author: string;
}

export interface Rating {
  rating: number;
  comment?: string;
  title?: string;
  parent?: string;
}

const MAX_COMMENT_LENGTH = 10_000;

/** Returns the page that had the review's name in the reviewed commit, even if it was renamed since. */
function reviewedPage(view: View, { name }: WikiFile, { commit }: ReviewHeader): WikiFile | undefined {
  const { timeline } = view.wiki.fullIndex;
  const renamed = timeline
    .formerlyNamed(pageLocation(name))
    .find(({ revisions }) => revisions.some((one) => one.commit.oid === commit));
  const page = renamed ? view.file(latestOf(renamed).path) : view.resolver.pageNamed(name);
  return page?.kind === 'page' ? page : undefined;
}

/** Returns the reviews of each page that has any, latest revision first. Only each account's latest is included. */
export function reviewsByPage(view: View, wanted: (file: WikiFile) => boolean = () => true): Map<WikiFile, Review[]> {
  const found = new Map<WikiFile, Review[]>();
  for (const file of view.wiki.fullIndex.catalog.reviews()) {
    const header = wanted(file) && view.sees(file) ? tryParseReview(file.meta) : undefined;
    const page = header && reviewedPage(view, file, header);
    if (header && page)
      found.set(page, [...(found.get(page) ?? []), { ...header, file, author: reviewerAt(file.path) }]);
  }
  for (const [page, reviews] of found) {
    const byAuthor = new Map(reviews.sort((a, b) => a.revision - b.revision).map((review) => [review.author, review]));
    found.set(
      page,
      [...byAuthor.values()].sort((a, b) => b.revision - a.revision),
    );
  }
  return found;
}

export function reviewsOf(view: View, page: WikiFile): Review[] {
  if (view.wiki.fullIndex.catalog.reviews().size === 0) return [];
  const paths = new Set(view.wiki.fullIndex.timeline.historyAt(page.path)?.revisions.map(({ path }) => path));
  const names = new Set([page.name, ...[...paths].map((path) => view.locate(path).name)].map(foldName));
  return reviewsByPage(view, (file) => names.has(foldName(file.name))).get(page) ?? [];
}

/** Returns the mean to one decimal place, or `undefined` if there are no reviews. */
export const meanRating = (reviews: Review[]): number | undefined =>
  reviews.length > 0
    ? Math.round((10 * reviews.reduce((sum, { rating }) => sum + rating, 0)) / reviews.length) / 10
    : undefined;

export const commentOf = async (view: View, { file }: Review): Promise<string> =>
  splitFrontMatter(await view.text(file)).body.trim();

/** Stores a person's rating of a revision, replacing their earlier review of the page. */
export async function rate(
  view: View,
  page: WikiFile,
  { version, commit }: Revision,
  { rating, comment = '', title, parent }: Rating,
): Promise<void> {
  const { wiki, person } = view;
  if (!person.signedIn) throw new Refusal('unauthenticated', 'Sign in to rate a page.');
  if (comment.length > MAX_COMMENT_LENGTH) {
    throw new Refusal('too_large', 'A comment is limited to {count} characters.', { count: MAX_COMMENT_LENGTH });
  }
  const header = {
    rating,
    revision: version,
    commit: commit.oid,
    suggested_title: title || undefined,
    suggested_parent: parent || undefined,
  };
  const content = Buffer.from(formatReview(header, withUnixLineEnds(comment)));
  await commitChange(wiki, person, async () => {
    const path = wiki.fullIndex.catalog.withExistingFolders(reviewPath(page.name, person.name));
    const earlier = reviewsOf(view, page).filter(({ author, file }) => author === person.name && file.path !== path);
    return {
      edits: [...earlier.map(({ file }) => ({ path: file.path, content: undefined })), { path, content }],
      message: { summary: `Rate ${page.name}: ${rating} of 5`, minor: true },
    };
  });
}

export async function removeReview(view: View, page: WikiFile, author: string): Promise<void> {
  await commitChange(view.wiki, view.person, async () => {
    const review = reviewsOf(view, page).find((one) => one.author === author);
    if (!review) throw new Refusal('not_found', 'There is no such review.');
    return {
      edits: [{ path: review.file.path, content: undefined }],
      message: { summary: `Remove a review of ${page.name}`, minor: true },
    };
  });
}
