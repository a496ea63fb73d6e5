/** Plugins as someone wrote them for a release. Add to them for a later one, and change nothing that is here. */

const WINDOW = { offset: 0, limit: 3 };
const text = (value) => ({ type: 'text', value });
const names = (pages) => pages.map(({ name }) => name);
const sorted = (pages) => names(pages).sort();

/** A use of each member of the wiki that a plugin sees. `page` is Nile. */
const USES = {
  addressWith: (wiki) => wiki.addressWith({ offset: 5, member: undefined }),
  backlinks: (wiki) => [sorted(wiki.backlinks('Nile')), sorted(wiki.backlinks('Congo'))],
  changes: (wiki) => wiki.changes({ author: 'ada', folder: 'Nile', since: new Date(0) }, WINDOW),
  details: (wiki, page) => wiki.details(page),
  history: (wiki) => wiki.history('Nile', WINDOW),
  hits: (wiki) => wiki.hits()(wiki.page('Amazon')),
  host: (wiki) => wiki.host,
  include: async (wiki, page) => [
    await wiki.include(page, { section: 'Course', sectionHead: true }),
    await wiki.include(page, { version: '1' }),
    await wiki.include(wiki.template('River'), { variables: [['name', 'Congo']] }),
  ],
  incomplete: (wiki) => wiki.incomplete,
  link: (wiki, page) => [wiki.link(page), wiki.link(page, 'a river'), wiki.link({ name: 'Congo', path: '', meta: {} })],
  linksFrom: (wiki, page) => sorted(wiki.linksFrom(page)),
  locale: ({ locale }) => [locale.language, locale.t('Saved.'), typeof locale.time(new Date(0))],
  missingFrom: (wiki, page) => wiki.missingFrom(page),
  now: (wiki) => wiki.now(),
  outline: (wiki, page) => wiki.outline(page),
  page: (wiki) => [wiki.page('the great river'), wiki.page('Board/Salaries') ?? null],
  pages: (wiki) => names(wiki.pages()),
  pagesMatching: (wiki) => names(wiki.pagesMatching('river')),
  paging: (wiki) => [wiki.paging(), wiki.paging()],
  plugins: (wiki) => Object.fromEntries(wiki.plugins.map(argumentsOf)),
  random: (wiki) => Math.floor(wiki.random()),
  ratings: (wiki, page) => wiki.ratings()(page),
  reader: (wiki) => wiki.reader,
  redirect: (wiki) => wiki.redirect('Nile'),
  search: (wiki) => wiki.search('longest', WINDOW),
  similarTo: (wiki) => names(wiki.similarTo('Nil', 3)),
  subject: (wiki) => wiki.subject,
  subjects: (wiki) => [wiki.subjects(false), wiki.subjects(true)],
  subpages: (wiki) => names(wiki.subpages('Nile')),
  t: (wiki) => wiki.t('Hello, {name}', { name: 'Ada' }),
  tagged: (wiki) => sorted(wiki.tagged('river')),
  tags: (wiki) => wiki.tags().map(({ tag, pages }) => [tag, sorted(pages)]),
  template: (wiki) => wiki.template('River'),
  text: (wiki, page) => wiki.text(page),
  titlesMatching: (wiki) => names(wiki.titlesMatching('nil')),
  urls: ({ urls }, page) => [
    [urls.prefix, urls.origin, urls.route('/search', { q: 'a b' }), urls.page('Blue Nile', { action: 'edit' })],
    [urls.file('a b.png'), urls.about({ ...page, kind: 'page' }), urls.tag('river'), urls.absolute('/pages')],
  ],
  wantsPages: (wiki) => wiki.wantsPages,
};

export const MEMBERS = Object.keys(USES);

const argumentsOf = ({ name, args }) => [
  name,
  Object.fromEntries(Object.entries(args).map(([key, { type }]) => [key, type])),
];

/** A page has more properties than its type promises. */
function onlyPromised(_key, value) {
  if (!value?.meta || !('size' in value)) return value;
  const { name, path, size, meta } = value;
  return { name, path, size, meta };
}

function membersOf(wiki) {
  const all = [...Object.keys(wiki), ...Object.getOwnPropertyNames(Object.getPrototypeOf(wiki))];
  return Object.fromEntries(all.filter((name) => name !== 'constructor').map((name) => [name, true]));
}

export default [
  {
    name: 'Probe',
    description: 'Shows as JSON what one member gives, or else which members there are.',
    args: { member: { type: 'text', description: 'The member' } },
    async run({ member }, wiki) {
      const result = member ? await USES[member](wiki, wiki.page('Nile')) : membersOf(wiki);
      return [{ type: 'code', value: JSON.stringify(result ?? null, onlyPromised) }];
    },
  },
  {
    name: 'Arguments',
    description: 'Shows an argument of each type.',
    args: {
      word: { type: 'text', description: 'A word', default: 'none', choices: ['none', 'some'] },
      count: { type: 'number', description: 'A number', required: true },
      flag: { type: 'boolean', description: 'A switch' },
      page: { type: 'page', description: 'A page' },
      among: { type: 'pages', description: 'Some pages' },
    },
    run({ among, ...others }, wiki) {
      if (others.count < 0) throw new Error('The count is negative.');
      return [
        text(JSON.stringify({ ...others, among: among && names(wiki.pages()).filter(among) })),
        { type: 'wikiLink', target: 'Nile', children: [text('a link')] },
        { type: 'html', value: '<b>kept</b><iframe src="/"></iframe>' },
      ];
    },
  },
  {
    name: 'Stubs',
    description: 'Lists the short pages.',
    args: { under: { type: 'number', description: 'The size in bytes', default: 60 } },
    list: { info: 'pagename,size,letters', sortby: 'letters,pagename' },
    run: ({ under }, wiki) => ({
      pages: wiki.pages().filter((page) => page.size < under),
      caption: (count) => `${count} stubs`,
      columns: {
        letters: { label: 'Letters', value: ({ name }) => name.length, show: ({ name }) => [text(`${name.length}!`)] },
      },
    }),
  },
];
