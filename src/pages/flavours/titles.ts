/** How tools get from a file's name to a title, and back. */
import { lastSegment, parentOf, withoutAccents } from '../names.js';
import { isIndexName } from './urls.js';

const CONTENT_FOLDER = /^(?:docs?|src|source|content|pages)?$/;

/** Returns the heading, or else the name of the file or of an index page's folder, as a capitalised phrase. */
export function headingOrFileName(name: string, heading: string | undefined): string {
  if (isIndexName(name) && CONTENT_FOLDER.test(lastSegment(parentOf(name)))) return heading ?? 'Home';
  const words = lastSegment(isIndexName(name) ? parentOf(name) : name).replace(/[-_]+/g, ' ');
  return heading ?? words.charAt(0).toUpperCase() + words.slice(1);
}

/** Returns a wiki page's name with spaces for its hyphens, or `undefined` if it has none. Dates keep theirs. */
export function hyphensAsSpaces(name: string): string | undefined {
  const words = lastSegment(name).replace(/(?<!\d)-|-(?!\d)/g, ' ');
  return words === lastSegment(name) ? undefined : words;
}

/** Returns `getting-started` for “Getting started!”. */
export const slugOf = (title: string): string =>
  withoutAccents(title)
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_.]+/gu, '-')
    .replace(/^[-.]+|[-.]+$/g, '') || title;

export const pageWithHeading = (title: string): { segment: string; text: string } => ({
  segment: slugOf(title),
  text: `# ${title}\n\n`,
});

export const pageWithHyphens = (title: string): { segment: string; text: string } => ({
  segment: title.replaceAll(' ', '-'),
  text: '',
});
