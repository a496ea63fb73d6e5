/** A request to each route that reads. */
import { MARKUPS } from './pages.js';
import { ANYONE, get, refused } from './steps.js';

const list = (text) => text.trim().split(/\s+/);
const all = (as, text, more) => list(text).map((path) => get(as, path, more));

export const READS = [
  get('new', '/api/me'),
  get('bob by cookie', '/api/drafts/Elbe'),
  get(ANYONE, '/invitation?token={{$new invitation}}'),
  get(ANYONE, '/api/pages/Nile?version=1', { keep: { commit: '"commit":"(\\w+)"' } }),
  ...Object.keys(MARKUPS).map((name) => get(ANYONE, `/wiki/Markup/${name}`)),
  ...all(
    ANYONE,
    `/ /wiki /wiki/Home /wiki/Nile /wiki/nile /wiki/Nile.md /wiki/Blue_Nile /wiki/Abay /wiki/The_Great_River /wiki/Egypt
    /wiki/Egypt?redirect=no /wiki/Nil /wiki/长江 /wiki/What%3F_100%25 /wiki/Café /wiki/Wide /wiki/Broken /wiki/Stray
    /wiki/Volga /wiki/Markup /wiki/Lists /wiki/Plugins /wiki/Plugins?count=7 /wiki/Nile?version=1
    /wiki/Nile?version={{$commit}} /wiki/Nile?action=BackLinks /wiki/Nile?action=history /wiki/Nile?action=diff
    /wiki/Amazon?action=diff&from=1&to=2&view=side /wiki/Nile?action=blame /wiki/Nile?action=raw
    /wiki/Nile?action=raw&version=1 /wiki/Café?action=raw /wiki/Wide?action=raw /wiki/Nile?action=feed
    /wiki/Nile?action=files /wiki/Nile?action=reviews /wiki/Nile?action=download
    /wiki/Nile?action=download&format=source /wiki/Nile?action=download&format=mediawiki
    /wiki/Amazon?action=download&format=html /wiki/Amazon?action=download&format=docbook
    /files/pages/ni/Nile/map.png?action=info /theme/logo /theme/css /favicon.ico
    /search?q=river /pages /pages?tag=river /changes?limit=8 /changes?author=bob&show_minor=0 /commit/{{$commit}}
    /feed.atom?author=bob /feed.atom?folder=Nile /sitemap.xml /robots.txt /login /register

    /api/status /api/pages /api/pages?limit=2&offset=1 /api/pages/Nile /api/pages/Café /api/pages/Rhine
    /api/history/Nile?limit=1&offset=1 /api/backlinks/Nile /api/backlinks/Congo /api/search?q=river&limit=3
    /api/search?q=tag:river+-wider /api/search?q="longest+river" /api/search?q=longst /api/search?q=最长
    /api/titles?q=ni /api/changes?since={{$commit}}&limit=2 /api/subjects /api/subjects?suggestions=true
    /api/translations/Nile /api/openapi.json /profile /wiki/Nile?action=edit`,
  ),
  ...all(
    'ada by cookie',
    `/wiki/Nile?action=edit /wiki/Nile?action=edit&section=1 /wiki/Amazon?action=edit&draft=3.1
    /wiki/Congo?action=edit&template=River&vars=name%3DCongo /wiki/Nilo?action=edit&translate=Nile&lang=es /new
    /new?name=Congo&prefix=Rivers/ /wiki/Amazon?action=drafts /wiki/Nile?action=delete /wiki/Nile?action=rename
    /wiki/Amazon?action=revert&version=2 /wiki/Amazon?action=undo&version=3 /wiki/Nile?action=import
    /wiki/Amazon?action=convert&to=creole /wiki/Board/Salaries /api/search?q=doubloons`,
  ),
  ...all('rev by cookie', '/proposals /proposals/1 /proposals/4 /api/proposals?state=submitted'),
  ...all('root by cookie', '/admin /admin/settings /wiki/Home?action=lock'),
  get(ANYONE, '/favicon.ico', { follow: true, only: 'head', name: 'GET /favicon.ico, followed to the asset' }),
  ...all(ANYONE, '/wiki/Help /wiki/PluginManager /wiki/RecentChanges', { only: 'head' }),
  get(ANYONE, '/wiki/Nile', { headers: { 'accept-language': 'fr' }, name: 'GET /wiki/Nile in French' }),
  { request: 'HEAD /wiki/Nile' },
  ...[
    ...all(
      ANYONE,
      `/nothing /wiki/Congo /wiki/Atlantis /wiki/Board/Salaries /wiki/Nile?action=nothing
      /wiki/Nile?version=99 /files/nothing.png /api/proposals /setup /api/me /api/pages/Congo /api/pages?limit=many`,
    ),
    ...all('bob', '/admin /api/accounts /wiki/Home?action=edit'),
  ].map(refused),
];
