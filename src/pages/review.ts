import { stringify } from 'yaml';
import { z } from 'zod';
import type { Meta } from './front-matter.js';
import { Refusal } from './refusal.js';

const shortText = z.coerce.string().trim().max(200).optional();

const headerSchema = z.object({
  rating: z.number().int().min(1).max(5),
  /** The number of the revision, for people. The commit is what ties the review to it. */
  revision: z.number().int().min(1),
  commit: z.coerce.string().regex(/^[\da-f]{40}$/),
  suggested_title: shortText,
  suggested_parent: shortText,
});

export type ReviewHeader = z.output<typeof headerSchema>;

/** Returns a review's header, or `undefined` if the front matter is not a valid one. */
export const tryParseReview = (meta: Meta): ReviewHeader | undefined => headerSchema.safeParse(meta).data;

/** Like `tryParseReview`, but throws a `Refusal` if the header is invalid. */
export function parseReview(meta: Meta): ReviewHeader {
  const review = tryParseReview(meta);
  if (!review) throw new Refusal('invalid', 'A review needs a rating from 1 to 5, a revision and its commit.');
  return review;
}

export const formatReview = (review: ReviewHeader, comment: string): string =>
  `---\n${stringify(review)}---\n${comment.trim() && `${comment.trim()}\n`}`;
