/** Reduces an answer or a file to what programs and readers rely on, without the markup and controls around it. */
import { createHash } from 'node:crypto';
import { parseHTML } from 'linkedom';

/** The words that only the fixture's private pages have. */
const PRIVATE = /Salaries|doubloons/i;
/** The parts of a page that are interface and no content. */
const CONTROLS = 'nav.tabs, button, label, select, textarea, small, script, style';

export const digestOf = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 16);

/** A list as an object, so that a later answer may have more, in any order. */
export const setOf = (items) => Object.fromEntries(items.map((item) => [item, true]));

function textsIn(node) {
  if (node.nodeType === node.TEXT_NODE) return [node.data.replace(/\s+/g, ' ').trim()].filter(Boolean);
  // The wording of a time depends on Node's locale data.
  if (node.localName === 'time') return [node.getAttribute('datetime')];
  return [...node.childNodes].flatMap(textsIn);
}

function fieldOf(control) {
  const name = control.getAttribute('name');
  if (control.localName === 'textarea') return `${name}=${control.textContent.trim()}`;
  const holder = control.localName === 'select' ? control.querySelector('[selected]') : control;
  const value = control.getAttribute('type') !== 'hidden' && holder?.getAttribute('value');
  return value ? `${name}=${value}` : name;
}

/** A page's own text and links have to be the same. Around them, it `shows` at least what it showed. */
export function summarizeHtml(html) {
  const { document } = parseHTML(html);
  const main = document.querySelector('main') ?? document.querySelector('body');
  // The parser makes a node of each entity.
  main.normalize();
  const all = (selector) => [...main.querySelectorAll(selector)];
  const summary = { title: document.title };
  const fields = all('input[name], textarea[name], select[name]').map(fieldOf);
  if (fields.length > 0) summary.fields = setOf(fields);
  for (const control of all(CONTROLS)) control.remove();
  const isDocument = main.localName === 'body' && all('article').length === 0;
  const articles = isDocument ? [main] : all('article');
  if (articles.length > 0) {
    summary.article = articles.flatMap(textsIn).join(' ');
    summary.links = articles
      .flatMap((article) => [...article.querySelectorAll('a[href], img')])
      .map((link) => link.getAttribute('href') ?? link.getAttribute('src'))
      .join(' ');
  }
  for (const article of articles) article.replaceChildren();
  return { ...summary, shows: textsIn(main) };
}

/** A PDF's text takes another program to read. Its pages and bookmarks do not. */
export function summarizePdf(bytes) {
  const text = bytes.toString('latin1');
  const all = (pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
  return { start: text.slice(0, 5), pages: all(/\/MediaBox \[(.*?)\]/g), bookmarks: all(/\/Title \(([ -~]*)\)/g) };
}

/** Lists whose order means nothing become objects, and prose is left out. */
function openApiAsSets(key, value) {
  if ((key === 'summary' || key === 'description') && typeof value === 'string') return undefined;
  if (!Array.isArray(value)) return value;
  if (key === 'parameters') return Object.fromEntries(value.map((parameter) => [parameter.name, parameter]));
  return key === 'enum' || key === 'required' ? setOf(value) : value;
}

function contentOf({ url, text, bytes }, type) {
  if (bytes.length === 0) return {};
  if (url.endsWith('/openapi.json')) return { json: JSON.parse(text, openApiAsSets) };
  if (type.startsWith('application/json')) return { json: JSON.parse(text) };
  if (type.startsWith('text/html')) return summarizeHtml(text);
  if (type === 'application/pdf') return summarizePdf(bytes);
  return /^text\/|xml/.test(type) ? { text } : { digest: digestOf(bytes) };
}

/** `only: 'head'` is for content that is the release's own, such as its styles and its help. */
export function summarize(answer, only) {
  const { status, headers, location, text } = answer;
  const type = headers.get('content-type') ?? '';
  const head = { status, type, location, private: PRIVATE.test(text) };
  if (headers.has('content-disposition')) head.disposition = headers.get('content-disposition');
  return only === 'head' ? head : { ...head, ...contentOf(answer, type) };
}
