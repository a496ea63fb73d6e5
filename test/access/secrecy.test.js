/** Plants a secret word, then walks every registered route and plugin as each role. A new one is covered by itself. */
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { gunzipSync, inflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { argumentsOf } from '../../src/render/lists/page-list.js';
import { BUILT_IN_PLUGINS } from '../../src/render/plugins/index.js';
import { ROUTES } from '../../src/web/routes/index.js';
import { encodeName } from '../support/client.js';
import { Repo } from '../support/git.js';
import { setRules, startWiki, upload } from '../support/wiki.js';

/** Nobody outside the board ever types this word, so it can reach them only through a leak. */
const SECRET = 'xyzzyplugh';
const settings = 'access:\n  - { pages: "**", propose: reader }\n  - { pages: "Board/**", read: "@board" }\n';
const PRIVATE = 'Board/Plan';
const FILE = 'pages/bo/Board/Plan/scan.txt';
const LFS_OBJECT = createHash('sha256').update(SECRET).digest('hex');

async function plantSecrets() {
  const header = `---\ntitle: ${SECRET}\ndescription: ${SECRET}\ntags: [${SECRET}, shared]\nparents: [Public]\ntranslation_of: Public\nlang: de\naliases: [Nickname]\n---\n`;
  const started = await startWiki({
    settings: `${settings}  - { pages: Former, read: "@board" }\n`,
    pages: {
      Public: `common [[${PRIVATE}]] ![[${PRIVATE}]] {{${PRIVATE}}} {{Nickname}} [[Nickname]] [[Moved]] ![[scan.txt]]`,
      Hop: `---\nredirect: Nickname\n---\n`,
      Moved: 'was public',
      [PRIVATE]: `${header}# ${SECRET}\n\ncommon [[Public]] [[Wanted ${SECRET}]] ![](../../pu/Public/open.txt)`,
      [`Board/${SECRET}`]: 'common [[Public]]',
      'Board/_Sidebar': SECRET,
      'Board/Gone': SECRET,
      Former: SECRET,
    },
    files: {
      'pages/in/Inclusion.rst': `.. include:: ../bo/Board/Plan.md\n\n.. literalinclude:: ../bo/Board/Plan/scan.txt\n\n:ref:\`label\`\n`,
      'pages/bo/Board/notes.rst': `.. _label:\n\n${SECRET}\n==========\n`,
      [FILE]: SECRET,
      'pages/pu/Public/open.txt': 'open',
      '.gitattributes': '*.bin filter=lfs -text\n',
    },
  });
  const member = await started.as('member', 'editor', ['board']);
  await member.save(PRIVATE, `${(await member.read(PRIVATE)).text}\nmore`, { summary: SECRET });
  await upload(member, PRIVATE, 'large.bin', SECRET);
  await member.api('DELETE', 'pages/Board/Gone');
  await member.api('PUT', 'reviews/Moved', { rating: 5, comment: SECRET });
  await member.api('POST', 'proposals', {
    name: 'Moved',
    text: SECRET,
    base: (await member.read('Moved')).commit,
    summary: SECRET,
  });
  await member.api('POST', 'rename/Moved', { to: `Board/Moved ${SECRET}`, acceptRules: true });
  await member.api('PUT', `reviews/${PRIVATE}`, { rating: 5, comment: SECRET, parent: SECRET });
  await member.api('POST', 'proposals', { name: 'Board/New', text: SECRET, summary: SECRET });
  await member.api('PUT', 'drafts/Public', { text: SECRET, summary: SECRET });
  await member.api('POST', 'pages', {
    summary: SECRET,
    pages: [
      { name: 'Both', text: 'x' },
      { name: 'Board/Both', text: SECRET },
    ],
  });
  await member.api('PUT', 'tree/Board', { order: [`Board/${SECRET}`] });
  await member.api('DELETE', 'pages/Former');
  await setRules(started, settings);
  const [waiting] = (await upload(member, 'Public', 'waiting.txt', SECRET, 'stage')).json.files;
  await member.request('/profile/tokens', { method: 'POST', body: new URLSearchParams({ label: SECRET }) });
  expect((await member.request(`/wiki.git/info/lfs/objects/${LFS_OBJECT}`)).text).toBe(SECRET);
  // The walk takes the id of an upload, and of a Git LFS object, where it takes a commit's.
  return {
    ...started,
    member,
    commits: [waiting.id, LFS_OBJECT, ...(await started.repo.git('rev-list', 'HEAD')).split('\n')],
  };
}

/** Every request that a route can be asked, with parameters that point at and around the private pages. */
function* requestsTo({ method, path, action, responseFormat }, commits) {
  const values = {
    name: [
      PRIVATE,
      'Nickname',
      'Moved',
      'Board',
      'Board/Gone',
      'Board/Plam',
      'Public',
      'Hop',
      'Both',
      'Former',
      'member',
      'Inclusion',
      'Board/notes',
    ].map(encodeName),
    path: [
      FILE,
      'pages/bo/Board/Plan/large.bin',
      'pages/bo/Board/Plan.md',
      'pages/pu/Public/open.txt',
      'scan.txt',
      'pages/bo/Board/notes.rst',
      'pages/bo/Board/.page-order',
      'reviews/Moved/member.review.md',
      `reviews/${PRIVATE}/member.review.md`,
    ],
    id: commits,
    number: ['1', '2'],
    part: ['logo'],
    file: ['x'],
  };
  const key = /[*:](\w+)/.exec(path)?.[1];
  const queries = key
    ? [
        '',
        'version=1&from=1&to=2&draft=1.1&proposal=1&width=200&path=pages/bo/Board/New.md',
        `template=${PRIVATE}&format=markdown&from=Nickname`,
        `translate=${PRIVATE}`,
      ]
    : [
        '',
        'q=common',
        'q=xyzzyplug',
        'q=xyzzy*',
        'q=tag:shared',
        'tag=shared',
        'author=member&suggestions=1',
        'folder=Board',
        `from=${PRIVATE}`,
        'service=git-upload-pack',
      ];
  const fields = {
    text: `![[${PRIVATE}]] {{Nickname}}`,
    do: 'preview',
    version: 1,
    to: 'Elsewhere',
    name: PRIVATE,
    base: commits.at(-1),
    verdict: 'comment',
    comment: 'x',
    rating: 1,
    order: [PRIVATE],
    place: 'inside',
    target: 'Public',
    uploads: commits[0],
  };
  const body =
    method === 'GET'
      ? undefined
      : responseFormat === 'json' && !action
        ? JSON.stringify(fields)
        : new URLSearchParams(fields);
  for (const value of key ? values[key] : ['']) {
    for (const query of method === 'GET' ? queries : [''])
      yield [`${path.replace(/[*:]\w+/, value)}?${query}${action ? `&action=${action}` : ''}`, { method, body }];
  }
}

function* pluginCalls() {
  for (const plugin of BUILT_IN_PLUGINS) {
    const declared = argumentsOf(plugin);
    for (const page of [PRIVATE, 'Public', 'Board', 'Nickname']) {
      const given = {
        page,
        pagename: page,
        basepage: page,
        template: page,
        s: 'common',
        tag: 'shared',
        numpages: 99,
        suggestions: 1,
        info: 'all,tags,rating',
        direction: 'back',
      };
      yield `<<${plugin.name} ${Object.keys(given)
        .filter((name) => name in declared)
        .map((name) => `${name}="${given[name]}"`)
        .join(' ')}>>`;
    }
    yield `<<${plugin.name}>>`;
  }
}

/** What an answer says, with any compressed parts of it unpacked. */
function wordsOf({ text, headers, bytes }) {
  const unpacked = (isUtf8(bytes) ? [] : [gunzipSync, inflateRawSync]).flatMap((unpack) => {
    try {
      return unpack(bytes).toString();
    } catch {
      return [];
    }
  });
  return [text, ...headers.values(), ...unpacked].join('\n').toLowerCase();
}

test('a private page does not exist for those who may not read it', { timeout: 600_000 }, async () => {
  const { member, as, anonymous, commits, url } = await plantSecrets();
  const calls = [...pluginCalls()];
  await member.save('Calls', calls.filter((call) => !call.includes('RedirectTo')).join('\n\n'));
  const reads = ROUTES.filter(({ method }) => method === 'GET');
  const changes = ROUTES.filter(({ method }) => method !== 'GET').sort(
    (a, b) => Number(a.method === 'DELETE') - Number(b.method === 'DELETE'),
  );

  async function leaksTo(client, routes) {
    const leaks = new Set();
    for (const route of routes) {
      const requests = [...requestsTo(route, commits), ...(route === ROUTES[0] ? [['/wiki/Calls', {}]] : [])];
      for (const answer of await Promise.all(requests.map((request) => client.request(...request)))) {
        expect(answer.status, answer.url).toBeLessThan(500);
        if (wordsOf(answer).includes(SECRET)) leaks.add(`${route.method} ${answer.url.slice(url.length)}`);
      }
    }
    return [...leaks];
  }

  // The member goes first: that shows that the walk can find the word, and it fills every cache with it.
  expect((await leaksTo(member, reads)).length).toBeGreaterThan(100);
  const outsiders = [anonymous, await as('rita', 'reader'), await as('ed', 'editor'), await as('rev', 'reviewer')];
  for (const outsider of outsiders) {
    expect(await leaksTo(outsider, reads)).toEqual([]);
    expect([(await outsider.get('search?q=common')).total, (await outsider.get('status')).pages]).toEqual([
      1,
      (await outsider.get('pages')).total,
    ]);
    const credentials = outsider.token ? `//x:${outsider.token}@` : '//';
    await expect(Repo.clone(`${url.replace('//', credentials)}/wiki.git`)).rejects.toThrow(
      /pages that you may not read|could not read Username/,
    );
  }
  for (const outsider of outsiders) expect(await leaksTo(outsider, changes)).toEqual([]);
  expect((await member.read(PRIVATE)).version).toBe(2);
});

test('the answer is the same whether or not a hidden page is there', async () => {
  const { as } = await startWiki({ settings, pages: { 'Board/Here': 'x' } });
  const ed = await as('ed');
  const answers = async (name) => {
    const all = [
      await ed.page(name),
      await ed.page(name, '?action=edit'),
      await ed.put(name, { text: 'x' }),
      await ed.api('POST', 'rename/Home', { to: name }),
    ];
    return all.map(({ status, text }) => [status, text.replaceAll(name.slice(-4), '')]);
  };
  expect(await answers('Board/Here')).toEqual(await answers('Board/Gone'));
});
