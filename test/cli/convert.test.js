import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { convert } from '../../src/index.js';
import { writablePageFormats } from '../../src/pages/conversion.js';
import { Repo, scratch } from '../support/git.js';
import { sheaf } from '../support/process.js';
import { startWiki } from '../support/wiki.js';

function folderWith(files) {
  const folder = new Repo(scratch());
  folder.write(files);
  return {
    run: (...args) => sheaf(['convert', ...args], { cwd: folder.directory }),
    read: (path) => readFileSync(folder.path(path), 'utf8'),
    folder,
  };
}

test('the library converts, reports losses with their lines, and keeps front matter where it can', () => {
  expect(convert('# A\n\n<script>x</script>', { from: 'markdown', to: 'html', fragment: true }).text).toBe(
    '<h1 id="a">A</h1>\n&lt;script&gt;x&lt;/script&gt;\n',
  );
  expect(convert('---\ntitle: T\n---\n# A', { from: 'md', to: 'html', ids: false }).text).toMatch(
    /^<!doctype html>[\s\S]*<title>T<\/title>[\s\S]*<h1>A</,
  );
  expect(convert("''a''\n[[Category:B]]", { from: 'mediawiki', to: 'markdown' }).text).toBe(
    '---\ntags:\n  - B\n---\n*a*\n',
  );
  expect(convert('---\nx: 1\n---\n\n~~a~~', { from: 'markdown', to: 'creole' })).toMatchObject({
    text: '---\nx: 1\n---\na\n',
    losses: [{ line: 1 }, { line: 5 }],
  });
  expect(() => convert('', { from: 'moinmoin', to: 'html' })).toThrow(/cannot read “moinmoin”. It reads: markdown/);
});

test('a folder is converted file by file, past a bad one, and nothing is overwritten unasked', async () => {
  const { run, read } = folderWith({
    'in/a.creole': '**a** [[sub/b]]',
    'in/sub/b.textile': 'h1. B',
    'in/bad.md': '\0\0\0\x01\x02',
    'in/photo.png': 'x',
  });
  expect(await run('in', '--to', 'html', '--fragment', '--out', 'out')).toMatchObject({
    status: 1,
    stderr: 'sheaf: in/bad.md: It is not a text file.\n',
  });
  expect([read('out/a.html'), read('out/sub/b.html')]).toEqual([
    '<p><strong>a</strong> <a href="sub/b.html">sub/b</a></p>\n',
    '<h1 id="b">B</h1>\n',
  ]);
  expect((await run('in/a.creole', '--to', 'text', '--out', 'out/a.html')).stderr).toContain('Use --force');
  expect((await run('in/a.creole', '--to', 'slipslap', '--out', 'out/a.html', '--force')).status).toBe(0);
  expect(read('out/a.html')).toMatch(/^__a__/);
});

test('losses and warnings go to standard error, and --strict fails on them', async () => {
  const { run, folder } = folderWith({ 'a.creole': 'x\n\n__u__\n{{{\nopen' });
  const remarks = /^a.creole:3: Markdown cannot express underlining\na.creole:4: A \{\{\{ block is never closed\n$/;
  expect(await run('a.creole', '--to', 'markdown')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('<u>u</u>'),
    stderr: expect.stringMatching(remarks),
  });
  expect([
    (await run('a.creole', '--to', 'markdown', '--strict', '--out', 'a.md')).status,
    existsSync(folder.path('a.md')),
  ]).toEqual([1, false]);
});

test('an encoding is detected, declared or given, and a guess is told', async () => {
  const koi8 = Buffer.from([0xee, 0xc9, 0xcc]);
  const { run } = folderWith({
    'wide.md': Buffer.from('\ufeffНил', 'utf16le'),
    'old.md': koi8,
    'old.html': Buffer.concat([Buffer.from('<meta charset=koi8-r>'), koi8]),
  });
  for (const args of [['wide.md'], ['old.html'], ['old.md', '--encoding', 'koi8-r']])
    expect(await run(...args, '--to', 'text')).toMatchObject({ stdout: 'Нил\n', stderr: '' });
  expect((await run('old.md', '--to', 'text')).stderr).toContain('read as Windows-1252');
});

test('standard input, a web address, a dictionary and a document format all work', async () => {
  expect((await sheaf(['convert', '--from', 'dokuwiki', '--to', 'mediawiki'], { input: '//a//' })).stdout).toBe(
    "''a''\n",
  );
  expect((await sheaf(['convert', '--list'])).stdout).toMatch(
    /^phpwiki +read, write[\s\S]*^wikkawiki +write[\s\S]*^docbook +write/m,
  );

  const server = createServer((_request, response) =>
    response.end('<nav>menu</nav><a href="/w/Blue_Nile">river</a> <a href="x.zip">x</a>'),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { run, folder } = folderWith({
    'a.txt': 'BOLD(a)',
    'rules.yaml': "rules:\n  - { name: bold, regex: 'BOLD\\((\\w+)\\)', replace: '**$1**' }\n",
    'b.md': '# B\n',
  });
  expect((await run(`${origin}/page`, '--to', 'markdown', '--wiki-uri', '/w/', '--strip-tags', 'nav')).stdout).toBe(
    `[[Blue Nile|river]] [x](${origin}/x.zip)\n`,
  );
  expect((await run('a.txt', '--dictionary', 'rules.yaml', '--from', 'markdown', '--to', 'mediawiki')).stdout).toBe(
    "'''a'''\n",
  );
  expect((await run('a.txt', '--dictionary', 'rules.yaml', '--dry-run', '--out', 'c')).stdout).toMatch(
    /^a.txt: rule 1 “bold”: 1\n$/,
  );
  expect((await run('b.md', '--to', 'docbook')).stdout).toContain('<chapter id="b"');
  expect(readdirSync(folder.directory)).not.toContain('c');
});

test.each(writablePageFormats())(
  'a page in %s has links, backlinks, search, rename, plugins and templates',
  async (format) => {
    const source =
      'A **needle** by the [[Old river|old one]].\n\n<<AllPages pages=Home noheader=1>>\n\n<<Template page=Sign vars="who=Ada">>\n';
    const path = `pages/P.${format === 'markdown' ? 'md' : format}`;
    const { as } = await startWiki({
      pages: { 'Old river': 'x', 'Template:Sign': 'Signed %%who%%' },
      files: { [path]: convert(source, { from: 'markdown', to: format }).text },
    });
    const ada = await as('ada');
    expect([await ada.search('needle'), await ada.names('backlinks/Old river')]).toEqual([['P'], ['P']]);
    expect((await ada.api('POST', 'rename/Old river', { to: 'Rivers/Blue Nile' })).json.relinked).toEqual(['P']);
    const page = await ada.page('P');
    expect([page.article, page.attributes('article a', 'href')]).toEqual([
      'A needle by the old one. Home Signed Ada',
      ['/wiki/Rivers/Blue_Nile', '/wiki/Home'],
    ]);
  },
);

test('an HTML file is imported into the editor, and a page is downloaded in another markup', async () => {
  const ada = await (await startWiki()).browser('ada');
  const editor = await ada.submit(await ada.page('Home', '?action=import'), 'Continue', {
    file: new File(['<title>T</title><h2>More</h2>'], 'a.html'),
  });
  expect([editor.field('text'), (await ada.read('Home')).version]).toEqual(['Welcome.\n\n## More\n', 1]);
  await ada.submit(editor, 'Save');
  const download = await ada.page('Home', '?action=download&format=dokuwiki');
  expect([download.text, download.headers.get('content-disposition')]).toEqual([
    'Welcome.\n\n===== More =====\n',
    'attachment; filename="Home.dokuwiki"',
  ]);
});
