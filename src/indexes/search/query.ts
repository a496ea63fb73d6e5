import { isUnspaced, isUnspacedRunEnd, termsIn } from '../../pages/words.js';

/** Terms that must be adjacent. A single word is a clause of one term. */
export interface Clause {
  terms: string[];
  /** Whether the last term may be only the start of a word. */
  prefix: boolean;
  inTitle: boolean;
  excluded: boolean;
}

export interface Filter {
  field: 'tag' | 'lang';
  value: string;
  excluded: boolean;
}

export interface Query {
  clauses: Clause[];
  filters: Filter[];
}

const PART = /(-?)(?:(tag|title|lang):)?(?:["“„]([^"“”]*)["“”]?|(\S+))(\*?)/giu;
const MAX_PARTS = 16;

export function parseQuery(typed: string): Query {
  const query: Query = { clauses: [], filters: [] };
  for (const [, minus, written, quoted, bare, star] of [...typed.slice(0, 1000).matchAll(PART)].slice(0, MAX_PARTS)) {
    const field = written?.toLowerCase();
    const value = quoted ?? bare ?? '';
    const excluded = minus === '-';
    if (field === 'tag' || field === 'lang') {
      query.filters.push({ field, value, excluded });
      continue;
    }
    const terms = termsIn(value);
    // Unspaced text may continue in the page past the end of the query, so its last character is not a separate term.
    const [last = '', beforeLast = ''] = terms.toReversed();
    const isPaired = isUnspacedRunEnd(last) && isUnspaced(beforeLast) && !isUnspacedRunEnd(beforeLast);
    if (isPaired) terms.pop();
    const prefix = star === '*' || bare?.endsWith('*') === true || (isUnspacedRunEnd(last) && !isPaired);
    if (terms.length > 0) query.clauses.push({ terms, prefix, inTitle: field === 'title', excluded });
  }
  return query;
}
