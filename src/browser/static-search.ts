/**
 * The search page of an exported site. It looks for parts of words, so Chinese and Japanese need no word breaks.
 * A page on a disk may neither fetch nor import, so this is a classic script and so is the index.
 */
type Indexed = [href: string, title: string, text: string];

interface Page {
  href: string;
  title: string;
  text: string;
  foldedTitle: string;
  foldedText: string;
}

const SHOWN_AT_ONCE = 50;
const SNIPPET = { before: 60, length: 220 };
/** Latin, Greek and Cyrillic letters beyond ASCII, and the full-width forms. */
const FOLDABLE = /[\u00c0-\u02af\u0386-\u052f\u1e00-\u1fff\uff01-\uff5e]/g;
/** Starts with the letters that Unicode does not take apart. */
const plainLetters = new Map(Object.entries({ ø: 'o', Ø: 'o', ł: 'l', Ł: 'l', đ: 'd', Đ: 'd', ı: 'i' }));

function plainLetter(letter: string): string {
  const plain = plainLetters.get(letter) ?? letter.normalize('NFKD').charAt(0);
  plainLetters.set(letter, plain);
  return plain;
}

/** Drops case and accents, and keeps the length, so that a place in the result is the same place in the text. */
const fold = (text: string): string => text.replace(FOLDABLE, plainLetter).toLowerCase().replaceAll('ς', 'σ');

/** Words, and phrases in quotes. */
const termsOf = (query: string): string[] =>
  [...fold(query.normalize()).matchAll(/"([^"]+)"|[^\s"]+/g)].map(([word, phrase]) => phrase ?? word);

function loadPages(): Promise<Page[]> {
  return new Promise((resolve, reject) => {
    const onload = (): void =>
      resolve(
        (window as unknown as { sheafPages: Indexed[] }).sheafPages.map(([href, title, text]) => ({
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

/** 0 unless the page has every term. A title counts for more than any number of mentions. */
function scoreOf({ foldedTitle, foldedText }: Page, terms: string[]): number {
  let score = foldedTitle === terms.join(' ') ? 100 : 0;
  for (const term of terms) {
    const worth = (foldedTitle.includes(term) ? 20 : 0) + foldedText.split(term, 11).length - 1;
    if (worth === 0) return 0;
    score += worth;
  }
  return score;
}

function make(tag: string, properties: object, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function marked(text: string, terms: string[]): (Node | string)[] {
  const pattern = new RegExp(`(${terms.map((term) => term.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')})`);
  let end = 0;
  return fold(text)
    .split(pattern)
    .map(({ length }, at) => {
      end += length;
      const part = text.slice(end - length, end);
      return at % 2 === 0 ? part : make('mark', {}, part);
    });
}

function snippetOf({ text, foldedText }: Page, terms: string[]): string {
  const hit = terms.map((term) => foldedText.indexOf(term)).find((at) => at >= 0) ?? 0;
  const start = Math.max(0, hit - SNIPPET.before);
  const end = start + SNIPPET.length;
  let snippet = text.slice(start, end).replace(/\p{Surrogate}/gu, '');
  if (start > 0) snippet = snippet.replace(/^\S{0,20} |^/, '… ');
  return end < text.length ? snippet.replace(/ \S{0,20}$|$/, ' …') : snippet;
}

const resultOf = (page: Page, terms: string[]): HTMLElement =>
  make(
    'li',
    {},
    make('a', { href: page.href, dir: 'auto' }, ...marked(page.title, terms)),
    make('p', { className: 'snippet' }, ...marked(snippetOf(page, terms), terms)),
  );

const input = document.querySelector('.site-search input') as HTMLInputElement;
const summary = document.querySelector('[role=status]') as HTMLElement;
const results = document.querySelector('.results ul') as HTMLElement;
const more = document.querySelector('.results button') as HTMLElement;
let loading: Promise<Page[] | undefined> | undefined;

async function search(): Promise<void> {
  if (!loading && input.value.trim() === '') return;
  loading ??= loadPages().catch(() => undefined);
  const pages = await loading;
  const terms = termsOf(input.value);
  const hits = (terms.length > 0 && pages ? pages : [])
    .map((page) => ({ page, score: scoreOf(page, terms) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  const found = terms.length > 0 ? `${summary.dataset.found} ${hits.length}` : '';
  summary.textContent = pages ? found : (summary.dataset.failed ?? '');
  const showMore = (): void => {
    results.append(...hits.splice(0, SHOWN_AT_ONCE).map(({ page }) => resultOf(page, terms)));
    more.hidden = hits.length === 0;
  };
  more.onclick = showMore;
  results.replaceChildren();
  showMore();
}

input.value = new URLSearchParams(location.search).get('q') ?? '';
input.addEventListener('input', () => {
  // Coming back from a result finds the same query.
  history.replaceState(null, '', `?${new URLSearchParams({ q: input.value })}`);
  void search();
});
input.focus();
void search();
