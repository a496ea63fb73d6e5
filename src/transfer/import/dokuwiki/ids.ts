import { lastSegment, parentOf, withoutAccents } from '../../../pages/names.js';

const TRANSLITERATIONS: Record<string, string> = {
  ä: 'ae',
  ö: 'oe',
  ü: 'ue',
  ß: 'ss',
  æ: 'ae',
  ø: 'o',
  ł: 'l',
  đ: 'd',
};

const cleanId = (name: string): string =>
  name
    .split('/')
    .map((segment) => segment.replace(/[^\p{L}\p{M}\p{N}.-]+/gu, '_').replace(/^[._-]+|[._-]+$/g, ''))
    .join('/');

/**
 * Returns the names that DokuWiki would try for a link's target. An id has no punctuation, and by default no accents. A
 * namespace without a start page resolves to the page of the same name, inside it or beside it.
 */
export function dokuWikiNamesFor(name: string): string[] {
  const lower = name.toLowerCase();
  const plain = withoutAccents(lower.replace(/[äöüßæøłđ]/g, (letter) => TRANSLITERATIONS[letter] ?? letter));
  return [cleanId(lower), cleanId(plain)].flatMap((id) => {
    const namespace = parentOf(id);
    return namespace && lastSegment(id) === 'start' ? [id, `${namespace}/${lastSegment(namespace)}`, namespace] : [id];
  });
}
