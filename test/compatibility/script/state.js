/** The steps that show the stored state to be whole, and some writes that must leave their answers as they are. */
import { PASSWORD } from '../../support/client.js';
import { ANYONE, api, get, git, head, LINK, named, post, refused, remoteOf, save, TOKEN } from './steps.js';

const me = (as) => get(as, '/api/me');
const lookup = (as, path) => get(as, `/api/${path}`);

const WORKS = {
  'a password signs in to the API': me('ada by password'),
  'a token serves as a password': me('bob by basic'),
  ...Object.fromEntries(
    ['root', 'rev', 'ada', 'rita'].flatMap((name) => [
      [`the token of ${name} signs in`, me(name)],
      [`the session cookie of ${name} signs in`, me(`${name} by cookie`)],
    ]),
  ),
  'an account has its language and markup': get('Zoë by cookie', '/profile'),
  'a profile has its tokens and drafts': get('ada by cookie', '/profile'),
  'a proxy leads to the account that it made': me('ann by proxy'),
  'a provider leads to the account that it made': get(ANYONE, '/login/openid?next=/api/me', { follow: true }),
  'every account has its role, address and groups': lookup('root', 'accounts'),
  'an invitation link opens': get(ANYONE, '/invitation?token={{$invitation}}'),
  'a reset link opens': get(ANYONE, '/reset?token={{$reset link}}'),
  'a group reads the private page': lookup('ada', 'pages/Board/Salaries'),
  'a named account reads the private file': get('rev', '/files/pages/bo/Board/Salaries/pay.csv'),
  'a group reads a deleted private page': lookup('ada', 'pages/Board/Minutes?version=1'),
  'a search leaves out the private page': lookup('bob', 'search?q=doubloons'),
  'the drafts are listed': lookup('ada', 'drafts'),
  'a draft has all its saves': lookup('ada', 'drafts/Amazon'),
  'an earlier save of a draft has its text': lookup('ada', 'drafts/Amazon?number=3.1'),
  'the draft of a new page has its text': lookup('ada', 'drafts/Göta älv'),
  ...Object.fromEntries(
    ['accepted', 'rejected', 'withdrawn', 'discussed', 'pushed', 'private'].map((kind, at) => [
      `the ${kind} proposal has its text and discussion`,
      lookup('rev', `proposals/${at + 1}`),
    ]),
  ),
  'the hit counts are there, also of a renamed page': get(ANYONE, '/wiki/Popular'),
  'the reviews are there': lookup(ANYONE, 'reviews/Nile'),
  'a history goes through a rename': lookup(ANYONE, 'history/Blue Nile'),
  'a history goes through a revert': lookup(ANYONE, 'history/Amazon'),
  'a history goes through a deletion': lookup(ANYONE, 'history/Nile/Delta'),
  'a history has its minor edit': lookup(ANYONE, 'history/Zürich'),
  'a history has the imported revision that changed nothing': lookup(ANYONE, 'history/Volga'),
  'a history says who pushed': lookup(ANYONE, 'history/Markup/creole'),
  'a conflict from a sync is flagged': get(ANYONE, '/wiki/Danube'),
  'a deleted page has its text': lookup(ANYONE, 'pages/Atlantis?version=1'),
  'an attachment has its bytes': get(ANYONE, '/files/pages/ni/Nile/map.png'),
  'an attachment has its earlier bytes': get(ANYONE, '/files/pages/ni/Nile/map.png?version=1'),
};

const STAYS_SHUT = {
  'an expired session': me('expired by cookie'),
  'a session that was signed out': me('ended by cookie'),
  'a revoked token': me('revoked'),
  'the token of a removed account': me('eve'),
  'the session of a removed account': me('eve by cookie'),
  'a withdrawn invitation': get(ANYONE, '/invitation?token={{$withdrawn invitation}}'),
  'a visitor at the private page': lookup(ANYONE, 'pages/Board/Salaries'),
  'an editor outside the group at the private page': lookup('bob', 'pages/Board/Salaries'),
  'an editor outside the group at the private file': get('bob', '/files/pages/bo/Board/Salaries/pay.csv'),
  'an editor outside the group at a deleted private page': lookup('bob', 'pages/Board/Minutes?version=1'),
  'an editor outside the group at the private proposal': lookup('bob', 'proposals/6'),
  'a clone by an editor outside the group': git('', ['ls-remote', remoteOf('bob')]),
  'a look at the draft of someone else': lookup('root', 'drafts/Amazon'),
  'an edit of the locked page': api('ada', 'DELETE', 'pages/Home'),
  'an edit by a reader': api('rita', 'PUT', 'pages/Congo', { text: 'Deep.\n' }),
};

export const STATE = [
  ...Object.entries(WORKS).map(([name, step]) => named(name, step)),
  ...Object.entries(STAYS_SHUT).map(([name, step]) => named(`${name} is refused`, refused(step))),
];

/** Each kind of state is written once. The first steps of the reads look for the results after a restart. */
export const FIRST_WRITES = [
  get('root', '/api/changes?limit=1000'),
  ...save('bob', 'Rhine', 'It flows north.\n'),
  post(ANYONE, '/login', { name: 'bob', password: PASSWORD }, { keep: { 'bob cookie': 'cookie' } }),
  post('bob by cookie', '/profile/tokens', { label: 'phone' }, { keep: { 'new token': TOKEN } }),
  api('root', 'POST', 'invitations', { role: 'reader' }, { keep: { 'new invitation': LINK } }),
  api('bob', 'PUT', 'drafts/Elbe', { text: 'It flows north too.\n' }),
  head(),
  api('bob', 'POST', 'proposals', { name: 'Policy/Dates', text: 'Year first.\n', base: '{{$head}}' }),
];
