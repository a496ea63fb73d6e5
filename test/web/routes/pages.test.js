import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { encodeName } from '../../support/client.js';
import { pathOf, startWiki } from '../../support/wiki.js';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);

describe('names', () => {
  const ODD = [
    'A+B',
    'Why?',
    "Bob's notes",
    'Q&A',
    'Howto: backup',
    'Wi-Fi setup',
    'C#',
    '100%',
    'CON',
    '.hidden',
    'snake_case',
    '北京烤鸭',
    'a.png',
  ];

  test('odd ones can be made, viewed, previewed, attached to, linked and listed, and check out on Windows', async () => {
    const { browser, repo } = await startWiki({ pages: { Links: ODD.map((name) => `[[${name}]]`).join('\n') } });
    const ada = await browser('ada');
    const missing = (await ada.page('Links')).attributes('article a.missing', 'href');
    for (const [at, name] of ODD.entries()) {
      const preview = await ada.submit(await ada.open(missing[at]), 'Preview', { text: 'Some **text**' });
      expect(preview.texts('article strong')).toEqual(['text']);
      const saved = await ada.submit(preview, 'Save');
      expect([saved.texts('h1'), saved.article]).toEqual([[name], 'Some text']);
      const files = await ada.submit(await ada.page(name, '?action=files'), 'Upload', {
        file: new File([PNG], 'dot.png'),
      });
      await ada.submit(await ada.page(name, '?action=edit'), 'Save', { text: files.texts('.files code')[0] });
      expect((await ada.open((await ada.page(name)).attributes('article img', 'src')[0])).bytes).toEqual(PNG);
    }
    for (const list of [await ada.page('Links'), await ada.open('/pages')]) {
      const titles = await Promise.all(
        list.attributes('article a, .page-list a', 'href').map(async (href) => (await ada.open(href)).texts('h1')[0]),
      );
      expect(titles).toEqual(expect.arrayContaining(ODD));
    }
    expect(await repo.git('ls-files')).not.toMatch(/[<>:"\\|?*]|\/CON[./]|\/\./);
  });

  test('a link reaches its page whatever its case, normal form or separators, and an exact name wins', async () => {
    const files = {
      'pages/team notes.md': 'team',
      'pages/My_Page.md': 'underscore',
      'pages/My Page.md': 'space',
      [`pages/ca/${'Café'.normalize('NFD')}.md`]: 'coffee',
    };
    const { anonymous } = await startWiki({
      pages: { Links: '[[Team-Notes]] [[My_Page]] [[My Page]] [[Café]] [x](team%20notes.md) [y](Team-notes)' },
      files,
    });
    const links = (await anonymous.page('Links')).attributes('article a', 'href');
    expect(await Promise.all(links.map(async (href) => (await anonymous.open(href)).article))).toEqual([
      'team',
      'underscore',
      'space',
      'coffee',
      'team',
      'team',
    ]);
    expect(links.slice(0, 3)).toEqual(['/wiki/team_notes', '/wiki/My_Page', '/wiki/My%20Page']);
  });

  test('in the plain layout a link finds a file beside it first, then anywhere', async () => {
    const files = {
      'index.md': '[[todo]] [guide](docs/) [[label|deep]] [[site|https://example.org]] [[/img/dot.png|alt=Dot]]',
      'docs/README.md': '[[todo]] [up](../index.md#Top%20part) <img src="../img/dot.png">',
      'docs/todo.md': 'x',
      'a/todo.md': 'x',
      'a/b/deep.md': 'x',
      'img/dot.png': PNG,
    };
    const { anonymous, repo } = await startWiki({ files });
    const [index, readme] = [await anonymous.open('/'), await anonymous.page('docs/README')];
    expect(index.attributes('article a', 'href')).toEqual([
      '/wiki/a/todo',
      '/wiki/docs/README',
      '/wiki/a/b/deep',
      'https://example.org',
    ]);
    expect(index.texts('article a')).toEqual(['todo', 'guide', 'label', 'site']);
    expect(readme.attributes('article a', 'href')).toEqual(['/wiki/docs/todo', '/wiki/index#top-part']);
    expect([index, readme].flatMap((page) => page.attributes('article img', 'src'))).toEqual([
      '/files/img/dot.png',
      '/files/img/dot.png',
    ]);
    expect(
      await Promise.all(
        ['a/todo', 'docs/todo', 'docs/README', 'a/b/deep'].map((name) => anonymous.names(`backlinks/${name}`)),
      ),
    ).toEqual([['index'], ['docs/README'], ['index'], ['index']]);
    expect(await repo.git('rev-list', '--count', 'HEAD')).toBe('1');
  });
});

describe('reading', () => {
  test('headings start at h2 and have anchors, code is highlighted, and subpages have breadcrumbs', async () => {
    const { anonymous } = await startWiki({
      pages: { 'Rivers/Nile': '# Course\n\n### Delta\n\n# Course\n\n```js\nconst a = 1;\n```\n' },
    });
    const page = await anonymous.page('Rivers/Nile');
    expect(page.all('article :is(h2, h3, h4)').map(({ localName, id }) => `${localName}#${id}`)).toEqual([
      'h2#course',
      'h4#delta',
      'h2#course-1',
    ]);
    expect(page.texts('.hljs-keyword')).toEqual(['const']);
    expect(page.attributes('.crumbs a', 'href')).toEqual(['/wiki/Rivers']);
  });

  test('redirects and aliases lead on, and a loop is caught', async () => {
    const redirect = (to) => `---\nredirect: ${to}\n---\n`;
    const pages = {
      Nile: '---\naliases: [An-Nil]\n---\nriver',
      A: redirect('B'),
      B: '<<RedirectTo page=Nile#Delta>>',
      X: redirect('Y'),
      Y: redirect('X'),
    };
    const { anonymous } = await startWiki({ pages });
    expect((await anonymous.request('/wiki/A')).location).toBe('/wiki/Nile?from=A#delta');
    expect((await anonymous.page('an nil')).main).toMatch(/Redirected from an nil.*river/);
    expect((await anonymous.page('X')).main).toContain('goes round in a loop');
    expect((await anonymous.request('/wiki/A?redirect=no')).status).toBe(200);
  });

  test('a missing page offers similar names, a search and a create link, and a folder its subpages', async () => {
    const { anonymous } = await startWiki({ pages: { 'Nile River': 'x', 'Course/Week1': 'x' } });
    const [missing, folder] = [await anonymous.page('Nile Rivr'), await anonymous.page('Course')];
    expect([missing.status, missing.attributes('main a', 'href')]).toEqual([
      404,
      ['/wiki/Nile_Rivr?action=edit', '/search?q=Nile+Rivr', '/wiki/Nile_River'],
    ]);
    expect(folder.texts('main a')).toEqual(expect.arrayContaining(['Create this page', 'Course/Week1']));
  });

  test('a cached page follows the pages that it links to, and answers a conditional request with 304', async () => {
    const { as, anonymous } = await startWiki({ pages: { A: '[[B]]' } });
    const before = await anonymous.page('A');
    const again = () =>
      anonymous.request('/wiki/A', {
        headers: { 'if-none-match': before.headers.get('etag'), 'cache-control': 'max-age=0' },
      });
    expect([before.texts('a.missing'), before.headers.get('content-encoding'), (await again()).status]).toEqual([
      ['B'],
      'gzip',
      304,
    ]);
    await (await as('ada')).save('B', 'x');
    expect([(await again()).status, (await again()).texts('a.missing')]).toEqual([200, []]);
  });

  test('the nearest sidebar, header and footer show', async () => {
    const pages = {
      _Sidebar: 'top side',
      _Footer: 'top foot',
      'A/_Sidebar': 'inner side <<BackLinks noheader=1>>',
      'A/_Header': 'inner head',
      'A/B/C': 'x',
      L: '[[A/B/C]]',
    };
    const { anonymous } = await startWiki({ pages });
    expect((await anonymous.page('A/B/C')).texts('aside')).toEqual(['inner head', 'top foot', 'inner side L']);
    expect((await anonymous.page('Home')).texts('aside')).toEqual(['top foot', 'top side']);
  });

  test('one oversized or binary page breaks nothing else', async () => {
    const pages = { Big: 'needle '.repeat(400), Binary: PNG, Uses: '![[Big]] still here' };
    const { anonymous, repo } = await startWiki({
      pages,
      settings: 'limits: { page: 1 KB }\n',
      files: { 'pages/bi/Big/dot.png': PNG, 'doc.pdf': '%PDF-1.4\n\xff' },
    });
    const big = await anonymous.page('Big');
    expect((await anonymous.open(big.attributes('a[download]', 'href')[0])).text).toBe(pages.Big);
    expect((await anonymous.page('Uses')).article).toMatch(/limited to 1 KB.*still here/);
    expect([await anonymous.search('still'), (await anonymous.page('Binary')).status]).toEqual([['Uses'], 200]);
    expect((await anonymous.open(`/commit/${await repo.head()}`)).main).toContain('binary or too large');
  });

  test('title, logo and styles come from the settings, and a page has its own language and direction', async () => {
    const settings = 'title: Field notes\nlogo: logo.png\ncss: theme.css\n';
    const { anonymous } = await startWiki({
      pages: { Ar: '---\nlang: ar\n---\nمرحبا' },
      settings,
      files: { 'logo.png': PNG, 'theme.css': 'a{}' },
    });
    const page = await anonymous.page('Ar');
    expect([page.texts('title'), page.attributes('article', 'lang'), page.attributes('article', 'dir')]).toEqual([
      ['Ar · Field notes'],
      ['ar'],
      ['rtl'],
    ]);
    expect((await anonymous.open(page.attributes('.brand img', 'src')[0])).bytes).toEqual(PNG);
    expect((await anonymous.open(page.attributes('link[rel=stylesheet]', 'href').at(-1))).text).toBe('a{}');
  });
});

describe('files as people save them', () => {
  const TEXT = '---\ntitle: Café\n---\nFirst “line”\nSecond line\n';
  const crlf = TEXT.replaceAll('\n', '\r\n');

  test.each([
    ['CRLF', Buffer.from(crlf), '1\t1'],
    ['a byte-order mark', Buffer.from(`\ufeff${crlf}`), '1\t1'],
    ['mixed line ends', Buffer.from(TEXT.replace('Café\n', 'Café\r\n')), '1\t1'],
    ['UTF-16', Buffer.from(`\ufeff${crlf}`, 'utf16le'), '-\t-'],
    ['UTF-16 without a mark', Buffer.from(TEXT, 'utf16le').swap16(), '-\t-'],
    ['Windows-1252', Buffer.from(TEXT.replace('“', '\x93').replace('”', '\x94'), 'latin1'), '3\t3'],
  ])(
    'with %s read like the clean one, and an edit changes no more than it must',
    async (_kind, bytes, changedLines) => {
      const { browser, repo } = await startWiki({ pages: { P: bytes } });
      const ada = await browser('ada');
      const [page, editor] = [await ada.page('P'), await ada.page('P', '?action=edit')];
      expect([page.texts('h1'), page.article, editor.field('text'), await ada.search('cafe first')]).toEqual([
        ['Café'],
        'First “line” Second line',
        TEXT,
        ['P'],
      ]);
      await ada.submit(editor, 'Save', { text: TEXT.replace('Second', 'Last') });
      expect(await repo.git('diff', '--numstat', 'HEAD~')).toBe(`${changedLines}\t${pathOf('P')}`);
      expect(readFileSync(repo.path(pathOf('P')), 'utf8')).toMatch(/First “line”\r?\nLast line/);
    },
  );

  test.each([
    ['a rule at the start', '---\nJust prose\n\n---\nmore', false],
    ['broken YAML', '---\ntitle: Help: Editing prose\n---\nmore', true],
    ['a header in JavaScript', '---js\n{ prose: globalThis.ran = true }\n---\nmore', true],
  ])('with %s show all their text and run nothing', async (_kind, text, hasNote) => {
    const page = await (await startWiki({ pages: { P: text } })).anonymous.page('P');
    expect([
      /prose.*more/.test(page.article),
      page.main.includes('front matter cannot be read'),
      globalThis.ran,
    ]).toEqual([true, hasNote, undefined]);
  });
});

test('a script stays text wherever someone can write it', async () => {
  const SCRIPT = '<script>alert(1)</script><img src=x onerror=alert(1)>';
  const text = `---\ntitle: "${SCRIPT}"\ntags: ["${SCRIPT}"]\ndescription: '"${SCRIPT}'\nlang: '"${SCRIPT}'\n---\n# \`${SCRIPT}\`\n\n# Two\n\n\`\`\`"${SCRIPT}\nneedle ${SCRIPT}\n\`\`\`\n\n${SCRIPT}\n\n[x](javascript:alert(1)) <a href="java&#x09;script:alert(1)">y</a> [[${SCRIPT}]] <<AllPages sortby="${SCRIPT}" info="${SCRIPT}">>`;
  const name = '"><img src=x onerror=alert(1)>';
  const { repo, wiki, browser } = await startWiki();
  repo.author = '"&lt;script&gt; onerror=alert(1)';
  const commit = await repo.commit({ [pathOf(name)]: text }, SCRIPT);
  await wiki.catchUp();
  const ada = await browser('ada');
  const actions = ['edit', 'history', 'diff', 'blame', 'rename', 'delete', 'files', 'feed', 'reviews', 'BackLinks'].map(
    (action) => `?action=${action}`,
  );
  const paths = [
    ...['', ...actions].map((query) => `/wiki/${encodeName(name)}${query}`),
    '/changes',
    '/pages',
    '/wiki/Tags',
    '/feed.atom',
    '/search?q=needle',
    `/search?q=${SCRIPT}`,
    `/commit/${commit}`,
  ];
  for (const path of paths) {
    const page = await ada.open(path);
    expect([path, page.status, page.all('script:not([src]), [onerror], a[href^=java]').length]).toEqual([path, 200, 0]);
    expect(page.headers.get('content-security-policy')).toContain("script-src 'self';");
  }
});
