/**
 * The search page of an exported site. It matches substrings, so Chinese and Japanese need no word segmentation. A page
 * opened from disk can neither fetch nor import, so this and the index are classic scripts.
 */
type IndexEntry = [href: string, title: string, text: string];

interface Page {
  href: string;
  title: string;
  text: string;
  foldedTitle: string;
  foldedText: string;
}

const RESULTS_PER_BATCH = 50;
const SNIPPET = { before: 60, length: 220 };
/** Latin, Greek and Cyrillic letters beyond ASCII, and the full-width forms. */
const FOLDABLE = /[\u00c0-\u02af\u0386-\u052f\u1e00-\u1fff\uff01-\uff5e]/g;
/** A cache, seeded with the letters that Unicode does not decompose. */
const baseLetters = new Map(Object.entries({ ø: 'o', Ø: 'o', ł: 'l', Ł: 'l', đ: 'd', Đ: 'd', ı: 'i' }));

function toBaseLetter(letter: string): string {
  const plain = baseLetters.get(letter) ?? letter.normalize('NFKD').charAt(0);
  baseLetters.set(letter, plain);
  return plain;
}

/** Removes case and accents but keeps the length, so that offsets in the result also apply to the original text. */
const fold = (text: string): string => text.replace(FOLDABLE, toBaseLetter).toLowerCase().replaceAll('ς', 'σ');

/** Splits a query into folded words and quoted phrases. */
const parseQuery = (query: string): string[] =>
  [...fold(query.normalize()).matchAll(/"([^"]+)"|[^\s"]+/g)].map(([word, phrase]) => phrase ?? word);

function loadPages(): Promise<Page[]> {
  return new Promise((resolve, reject) => {
    const onload = (): void =>
      resolve(
        (window as unknown as { sheafPages: IndexEntry[] }).sheafPages.map(([href, title, text]) => ({
          href,
          title,
          text,
          foldedTitle: fold(title),
          foldedText: fold(text),
        })),
      );
    const source = { src: 'assets/search-index.js', onload, onerror: reject };
    document.head.append(Object.assign(document.createElement('script'), source));
  });
}

/** Returns 0 unless the page has every term. A match in the title outweighs any number of matches in the text. */
function scoreOf({ foldedTitle, foldedText }: Page, terms: string[]): number {
  let score = foldedTitle === terms.join(' ') ? 100 : 0;
  for (const term of terms) {
    const termScore = (foldedTitle.includes(term) ? 20 : 0) + foldedText.split(term, 11).length - 1;
    if (termScore === 0) return 0;
    score += termScore;
  }
  return score;
}

function createElement(tag: string, properties: object, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function highlightTerms(text: string, terms: string[]): (Node | string)[] {
  const pattern = new RegExp(`(${terms.map((term) => term.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')})`);
  let end = 0;
  return fold(text)
    .split(pattern)
    .map(({ length }, index) => {
      end += length;
      const part = text.slice(end - length, end);
      return index % 2 === 0 ? part : createElement('mark', {}, part);
    });
}

function snippetOf({ text, foldedText }: Page, terms: string[]): string {
  const hit = terms.map((term) => foldedText.indexOf(term)).find((index) => index >= 0) ?? 0;
  const start = Math.max(0, hit - SNIPPET.before);
  const end = start + SNIPPET.length;
  let snippet = text.slice(start, end).replace(/\p{Surrogate}/gu, '');
  if (start > 0) snippet = snippet.replace(/^\S{0,20} |^/, '… ');
  return end < text.length ? snippet.replace(/ \S{0,20}$|$/, ' …') : snippet;
}

const renderResult = (page: Page, terms: string[]): HTMLElement =>
  createElement(
    'li',
    {},
    createElement('a', { href: page.href, dir: 'auto' }, ...highlightTerms(page.title, terms)),
    createElement('p', { className: 'snippet' }, ...highlightTerms(snippetOf(page, terms), terms)),
  );

const input = document.querySelector('.site-search input') as HTMLInputElement;
const summary = document.querySelector('[role=status]') as HTMLElement;
const results = document.querySelector('.results ul') as HTMLElement;
const moreButton = document.querySelector('.results button') as HTMLElement;
let loading: Promise<Page[] | undefined> | undefined;

async function search(): Promise<void> {
  if (!loading && input.value.trim() === '') return;
  loading ??= loadPages().catch(() => undefined);
  const pages = await loading;
  const terms = parseQuery(input.value);
  const hits = (terms.length > 0 && pages ? pages : [])
    .map((page) => ({ page, score: scoreOf(page, terms) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  const found = terms.length > 0 ? `${summary.dataset.found} ${hits.length}` : '';
  summary.textContent = pages ? found : (summary.dataset.failed ?? '');
  const showMore = (): void => {
    results.append(...hits.splice(0, RESULTS_PER_BATCH).map(({ page }) => renderResult(page, terms)));
    moreButton.hidden = hits.length === 0;
  };
  moreButton.onclick = showMore;
  results.replaceChildren();
  showMore();
}

input.value = new URLSearchParams(location.search).get('q') ?? '';
input.addEventListener('input', () => {
  // Keeps the query in the URL, so that going back from a result restores it.
  history.replaceState(null, '', `?${new URLSearchParams({ q: input.value })}`);
  void search();
});
input.focus();
void search();
