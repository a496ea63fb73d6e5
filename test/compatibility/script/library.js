/** The programs of ../replay/library.js, with what each is given. */
import { MEMBERS } from '../replay/plugin.js';
import { HTML, SAMPLE } from './inputs.js';
import { ANYONE, api, get, refused } from './steps.js';

const program = (name, which, given) => ({ name, program: which, ...given });
const convert = (what, source, options) => program(`convert ${what}`, 'convert', { source, options });
const app = (what, given, ...steps) => program(what, 'createApp', { ...given, steps });
const newPage = (name) => api(ANYONE, 'PUT', `pages/${name}`, { text: 'New.\n' });

/** `members` are those of the release's Wiki. */
export const librarySteps = (members) => [
  program('every value and type is exported', 'exports'),
  convert('gives the text and the losses', SAMPLE, { from: 'markdown', to: 'creole' }),
  convert('gives the warnings', '---\ntags: [open\n---\nText\n', { from: 'markdown', to: 'text' }),
  convert('takes keepHeader and an extension', '---\na: 1\n---\n*Text*\n', {
    from: 'md',
    to: 'twiki',
    keepHeader: true,
  }),
  convert('takes the options for writing HTML', '# Title\n\n[[Nile]], WikiWord, [[Maps:Nile]]\n', {
    from: 'markdown',
    to: 'html',
    fragment: true,
    ids: false,
    linkExtension: '.html',
    wikiwords: true,
    interwiki: { Maps: 'https://maps.example.org/%s' },
  }),
  convert('takes the options for reading HTML', HTML, {
    from: 'html',
    to: 'markdown',
    html: { baseUri: 'https://example.org/a/', wikiUris: ['https://example.org/w/'], stripTags: ['aside'] },
  }),
  convert('throws a Refusal for an unknown format', '', { from: 'markdown', to: 'nothing' }),
  program('a Refusal has its code, template, values and message', 'Refusal'),
  program('openWiki gives a Wiki with all its members', 'openWiki', { members }),
  program('definePlugin gives a plugin whose wiki has all its members', 'definePlugin'),
  ...MEMBERS.map((member) => program(`a plugin gets the same from wiki.${member}`, 'member', { member })),
  program('openWiki creates a wiki, and keeps its state where it is told to', 'state'),
  program('openWiki logs to the logger that it is given', 'log'),
  program('openWiki signs its notifications', 'notify'),
  program('openWiki mirrors another wiki', 'mirror', {
    steps: [get(ANYONE, '/api/status'), refused(newPage('Congo'))],
  }),
  program('wikiMiddleware serves under its path and passes on the rest', 'wikiMiddleware', {
    site: { baseUrl: '/handbook/' },
    steps: ['/handbook/', '/handbook/wiki/Home', '/wiki/Home'].map((path) => get(ANYONE, path)),
  }),
  app(
    'createApp takes a base URL, with its path passed on or stripped',
    { site: { baseUrl: 'https://example.org/docs/' } },
    get(ANYONE, '/docs/robots.txt'),
    get(ANYONE, '/api/titles?q=amazon'),
  ),
  app(
    'createApp believes a trusted proxy',
    { site: { trustedProxies: ['127.0.0.0/8'], authHeader: 'X-Remote-User', outsideRole: 'reviewer' } },
    get('alice by proxy', '/api/me'),
  ),
  app(
    'createApp takes a setup secret',
    { directory: 'fresh', site: { setupSecret: 'secret' } },
    get(ANYONE, '/setup?token=secret'),
    refused(get(ANYONE, '/setup?token=other')),
  ),
  program('createApp signs in through a provider', 'openId'),
  program('createApp answers only to local names if it is told to', 'localOnly'),
  app('openWiki lets anyone edit an open wiki', { options: { open: true } }, newPage('Open')),
  program('openWiki commits what is saved on the disk', 'autocommit'),
];
