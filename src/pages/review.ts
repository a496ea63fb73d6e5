import { stringify } from 'yaml';
import { z } from 'zod';
import type { Meta } from './front-matter.js';
import { Refusal } from './refusal.js';

const words = z.coerce.string().trim().max(200).optional();

const header = z.object({
  rating: z.number().int().min(1).max(5),
  /** The number of the revision, for people. The commit is what ties the review to it. */
  revision: z.number().int().min(1),
  commit: z.coerce.string().regex(/^[\da-f]{40}$/),
  suggested_title: words,
  suggested_parent: words,
});

export type ReviewHeader = z.output<typeof header>;

export const readReview = (meta: Meta): ReviewHeader | undefined => header.safeParse(meta).data;

export function parseReview(meta: Meta): ReviewHeader {
  const review = readReview(meta);
  if (!review) throw new Refusal('invalid', 'A review needs a rating from 1 to 5, a revision and its commit.');
  return review;
}

export const formatReview = (review: ReviewHeader, comment: string): string =>
  `---\n${stringify(review)}---\n${comment.trim() && `${comment.trim()}\n`}`;
