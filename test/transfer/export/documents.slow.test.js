import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assembleBook } from '../../../src/transfer/export/assemble-book.js';
import { exportDita } from '../../../src/transfer/export/dita/index.js';
import { exportDocBook } from '../../../src/transfer/export/docbook.js';
import { toSafeFormula } from '../../../src/transfer/export/latex/formulas.js';
import { writeOutput } from '../../../src/transfer/export/output.js';
import { Repo, run, scratch } from '../../support/git.js';
import { sheaf } from '../../support/process.js';
import { lacks } from '../../support/programs.js';
import { treesWith } from '../../support/trees.js';

const SLOW = 180_000;
const DITA_CATALOG = '/usr/share/dita-ot/catalog-dita.xml';
const DOT = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

const GUIDE = String.raw`### Early

Back [[Home]], on to [[Guide/Deep]] and [out](https://example.org/a_b?c=%20&d=$~(e)#f).

## Tables *and* notes[^title]

Cited **twice[^a]**, ~~again[^a] and struck~~, <u>underlined</u>, x<sup>2[^raised]</sup>.<br>[Bracket] "quoted" --flag

<table><caption>Spans</caption><tr><th>One</th><th>Two</th><th>Three</th></tr>
<tr><td rowspan="2">Tall</td><td>b</td><td rowspan="9">Taller</td></tr><tr><td colspan="2">Overlaps</td></tr><tr></tr>
<tr><td colspan="2"><blockquote><h3>Inner</h3><table><tr><td>Nested</td></tr></table></blockquote></td></tr></table>

| Head[^head] | Right |
|---|--:|
| Cell[^cell] | $\begin{matrix} a & b \\ c & d \end{matrix}$ |

### Lists

${Array.from({ length: 16 }, (_, depth) => `${'  '.repeat(depth)}- Level${depth + 1}`).join('\n')}

7. Seventh
8. > Quoted

- [x] Done
- [ ] Open

> [!NOTE]
> > [!TIP]
> > Within.

## Pictures

![Dot](dot.png) ![Inline](data:image/png;base64,${DOT}) ![Far](https://example.org/far.png) ![Fake](fake.png)

Ελληνικά, русский, 中文, 한국어, שלום עולם, हिन्दी →

$$\frac{1}{2} \sum_{i=0}^n \alpha_i$$

[^title]: InTitle.
[^a]: Twice, citing another[^b].

    | In | Note |
    |---|---|
    | 1 | 2 |
[^b]: OnlyFromANote.
[^raised]: InBox.
[^head]: InHead.
[^cell]: InCell.
`;

const COMMANDS = String.raw`\\input{secret} ^^5cinput{secret} 100% #1 & $\input{secret}$

~~~
\end{verbatim}\end{code}}\input{secret}
	  indented
~~~
`;

const WORDS = ['InTitle', 'OnlyFromANote', 'InBox', 'InHead', 'InCell', 'Overlaps', 'Nested', 'Level16', 'Within'];

async function exported(format, out, ...options) {
  const repo = await Repo.init({
    'Home.md': 'See [[Guide#Lists]].\n',
    'Guide.md': GUIDE,
    'Guide/Deep.md': COMMANDS,
    'dot.png': Buffer.from(DOT, 'base64'),
    'fake.png': 'No picture.',
  });
  const cwd = scratch();
  return { cwd, ...(await sheaf(['export', format, '--wiki', repo.directory, '--out', out, ...options], { cwd })) };
}

async function expectValid(cwd, files) {
  const env = { XML_CATALOG_FILES: `/etc/xml/catalog ${DITA_CATALOG}` };
  const result = await run('xmllint', ['--valid', '--nonet', '--noout', '--huge', ...files], { cwd, env });
  expect(result).toMatchObject({ status: 0, stderr: '' });
}

const read = (...path) => readFileSync(join(...path), 'utf8');
const missingFrom = (text) => WORDS.filter((word) => !text.includes(word));
const printed = async (cwd) => (await run('pdftotext', ['-layout', 'book.pdf', '-'], { cwd })).stdout;

describe.skipIf(lacks('xmllint', '/usr/share/xml/docbook', DITA_CATALOG))('DocBook and DITA', { timeout: SLOW }, () => {
  it('writes valid DocBook that keeps every note and cell', async () => {
    const { cwd } = await exported('docbook', 'book.xml');
    await expectValid(cwd, ['book.xml']);
    expect(missingFrom(read(cwd, 'book.xml'))).toEqual([]);
  });

  it.each([
    ['first', ['guide-early', 'guide-lists', 'guide-pictures', 'guide-tables-and-notes'], 'guide-lists'],
    ['level1', ['guide-pictures', 'guide-tables-and-notes'], 'guide-tables-and-notes'],
  ])('splits topics by the strategy %s, with links across the files', async (strategy, sections, holder) => {
    const { cwd } = await exported(
      'dita',
      '.',
      '--topics',
      strategy,
      '--author',
      'Ann',
      '--date',
      '2024',
      '--edition',
      '2',
    );
    const topics = [...sections, 'guide', 'guide-deep', 'home'].map((id) => `${id}.dita`);
    expect(readdirSync(join(cwd, 'topics')).sort()).toEqual(topics.sort());
    await expectValid(cwd, ['book.ditamap', ...topics.map((name) => `topics/${name}`)]);
    expect(read(cwd, 'topics/home.dita')).toContain(`href="${holder}.dita#guide-lists"`);
    expect(read(cwd, 'topics/guide-pictures.dita')).toContain('href="../files/dot.png"');
  });

  it('writes one topic file by the strategy none', async () => {
    const { cwd } = await exported('dita', '.', '--topics', 'none');
    expect(readdirSync(cwd).sort()).toEqual(['book.dita', 'files']);
    await expectValid(cwd, ['book.dita']);
    expect(missingFrom(read(cwd, 'book.dita'))).toEqual([]);
  });

  it('refuses a folder for topics outside the output', async () => {
    const { cwd, stderr } = await exported('dita', 'out', '--topic-folder', '../up');
    expect(stderr).toContain('must lie within the output');
    expect(readdirSync(cwd)).toEqual([]);
  });

  it('writes random trees validly', async () => {
    const features = `strong emphasis delete underline superscript subscript inlineCode inlineMath link label image break
      heading thematicBreak code lang blockquote list nestedList definitionList table header align colSpan rowSpan`;
    const trees = fc.sample(treesWith(features.split(/\s+/)), { numRuns: 150, seed: 1 });
    const sources = trees.map((tree, at) => ({
      name: `P${at}`,
      title: `P${at}`,
      language: 'en',
      tree: structuredClone(tree),
    }));
    const book = assembleBook(sources, { title: 'Random' }, () => undefined);
    const [cwd, job] = [scratch(), { options: { topics: 'none' }, book: async () => book, reportLoss() {} }];
    for (const exporter of [exportDocBook, exportDita]) await writeOutput(exporter(job), cwd, true);
    await expectValid(cwd, ['book.xml', 'book.dita']);
  });
});

describe('XSL-FO and LaTeX', { timeout: SLOW }, () => {
  it.skipIf(lacks('fop', 'pdftotext'))(
    'writes what FOP sets with contents, notes and tables, and names no outside picture',
    async () => {
      const { cwd, stderr } = await exported('xsl-fo', 'book.fo');
      expect(stderr).toContain('the picture https://example.org/far.png is not shown');
      expect(read(cwd, 'book.fo')).not.toMatch(/src="[^"]*(https|fake)/);
      expect(await run('fop', ['book.fo', 'book.pdf'], { cwd })).toMatchObject({ status: 0 });
      const text = await printed(cwd);
      expect(text).toMatch(/Guide[ .]+4\n/);
      expect(missingFrom(text)).toEqual([]);
    },
  );

  it.skipIf(lacks('xelatex', 'pdftotext'))(
    'writes what XeLaTeX sets, with the commands in a page as text',
    async () => {
      const { cwd, stderr } = await exported('latex', 'book.tex', '--title', '100% \\input{secret} 中文');
      expect(stderr).toContain('Guide/Deep: a formula that');
      writeFileSync(join(cwd, 'secret.tex'), 'Leaked');
      for (const pass of ['first', 'second']) {
        const result = await run('xelatex', ['-halt-on-error', '-interaction=nonstopmode', 'book.tex'], { cwd });
        expect(result.status, `${pass} pass: ${result.stdout}`).toBe(0);
      }
      const text = await printed(cwd);
      expect(missingFrom(text)).toEqual([]);
      expect(text).toMatch(/Pictures[ .]+\d\n/);
      expect(text).not.toContain('Leaked');
      expect(text).toContain(String.raw`\end{verbatim}\end{code}}\input{secret}`);
      expect(existsSync(join(cwd, 'files/dot.png'))).toBe(true);
    },
  );

  it.each([
    String.raw`\input{a}`,
    '^^5cinput{a}',
    String.raw`\def\a{b}\a`,
    String.raw`\begin{input}{a}\end{input}`,
    String.raw`\begin {matrix}a\end {matrix}`,
    String.raw`\text{$a$}`,
    'a % b',
    'a}{b',
    'a^b^c',
  ])('does not pass the formula %s to TeX', (tex) => expect(toSafeFormula(tex)).toBeUndefined());
});
