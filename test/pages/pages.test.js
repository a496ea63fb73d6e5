import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sanitize } from '../../src/markup/sanitize.js';
import { textOf } from '../../src/markup/walk.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { readDocument } from '../../src/pages/document.js';
import { splitFrontMatter, withMeta } from '../../src/pages/front-matter.js';
import { hunksBetween } from '../../src/pages/hunks.js';
import { mergeText } from '../../src/pages/merge.js';
import { normalizeName } from '../../src/pages/names.js';
import { canonicalStem, isPortable, locate } from '../../src/pages/paths.js';
import { termsIn } from '../../src/pages/words.js';
import { parseYaml } from '../../src/pages/yaml.js';
import { withDeadline } from '../support/dialect.js';

const RUNS = { seed: 1, numRuns: 500 };

test('a plain header means what it does to the YAML parser', () => {
  const word = fc.constantFrom(...'a b Élan true No null-x NULL 1 1.10 e3 x_y - # , : [ ] " ~ constructor'.split(' '));
  const words = fc.array(word, { minLength: 1, maxLength: 2 }).map((some) => some.join(' '));
  const value = fc.oneof(
    words,
    fc.array(words, { maxLength: 2 }).map((items) => `[${items.join(', ')}]`),
  );
  const line = fc.tuple(fc.constantFrom('title', 'Tags', 'true', '__proto__', 'toString'), value);
  const tryParse = (source) => {
    try {
      return parseYaml(source);
    } catch {
      return 'refused';
    }
  };
  fc.assert(
    fc.property(fc.array(line, { minLength: 1, maxLength: 2 }), (lines) => {
      const source = lines.map((pair) => `${pair.join(': ')}\n`).join('');
      // A comment bypasses the fast path.
      expect(tryParse(source)).toEqual(tryParse(`#\n${source}`));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

describe('paths', () => {
  test.each([
    ['Nile River/Delta', 'pages/ni/Nile River/Delta'],
    ['Template:Film', 'pages/te/Template%3AFilm'],
    ['北京烤鸭', 'pages/北京/北京烤鸭'],
    ['Élan', 'pages/el/Élan'],
    ['A/b', 'pages/a/A/b'],
    ['"?!', 'pages/_/%22%3F!'],
    ['.git/con.txt/etc.', 'pages/gi/%2Egit/%63on.txt/etc%2E'],
  ])('%s is stored at %s', (name, stem) => expect(canonicalStem(name, 'sharded')).toBe(stem));

  test('any name comes back from its path, which any system can check out', () => {
    const unit = fc.constantFrom(...'aB1 /.%:?\\\n_é中😀한', 'CON', '%2F', '%41', '.md', 'git~1');
    const names = fc
      .string({ unit, minLength: 1 })
      .map(normalizeName)
      .filter((name) => name && !/(^|\/)\.\.?(\/|$)/.test(name));
    const roundTrips = (name, layout) => {
      const path = `${canonicalStem(name, layout)}.md`;
      expect([locate(path, layout), isPortable(path)]).toEqual([{ kind: 'page', name }, true]);
    };
    fc.assert(fc.property(names, fc.constantFrom('sharded', 'plain'), roundTrips), RUNS);
  });
});

describe('front matter', () => {
  test.each([
    ['tags: [2024, notes]', { tags: ['2024', 'notes'] }],
    ['tags: a, b', { tags: ['a', 'b'] }],
    ['Tags: a', { tags: ['a'] }],
    [
      'title: 1.10\ndate: 2024-01-05\ntime: 12:30\ncount: 3',
      { title: '1.10', date: '2024-01-05', time: '12:30', count: 3 },
    ],
    ['__proto__: { locked: true }\na: !!js/function "x"', { a: 'x' }],
  ])('%j is read as typed', (yaml, meta) => {
    for (const closing of ['---', '...'])
      expect(splitFrontMatter(`---\n${yaml}\n${closing}\nbody`)).toMatchObject({
        body: 'body',
        meta: expect.toSatisfy((read) => JSON.stringify(read) === JSON.stringify(meta)),
      });
  });

  test('that explodes, contains itself or is broken is a problem every time, and hides no text', () => {
    const bomb = [...'bcdefghi'].map((key, at) => `${key}: &${key} [${`*${'abcdefgh'[at]},`.repeat(9)}]`).join('\n');
    for (const yaml of [`a: &a [x]\n${bomb}`, 'a: &a [*a]', 'a: [', 'a: [']) {
      const text = `---\n${yaml}\n---\nbody`;
      expect(withDeadline(() => splitFrontMatter(text))).toMatchObject({
        meta: {},
        body: text,
        problem: expect.anything(),
      });
    }
  });

  test('ends at its closing line, whatever its length and however that line is written', () => {
    for (let length = 0; length < 300; length++) {
      for (const [closing, body] of [
        ['---\n', '\na\n---\n'],
        ['--- \n', 'a'],
        ['...\n', 'a\n---\n'],
        ['---', ''],
      ]) {
        const page = splitFrontMatter(`---\ntitle: A\n#${'x'.repeat(length)}\n${closing}${body}`);
        expect(page).toEqual({ meta: { title: 'A' }, body, headerLines: 4 });
      }
    }
  });

  test('is not taken from a rule, an unclosed header or code', () => {
    for (const text of ['---\nProse\n---\n', '---\na: b\n----\n', '---js\n{ a: 1 }\n---\n', `---${'\n'.repeat(1e6)}`])
      expect(withDeadline(() => splitFrontMatter(text))).toMatchObject({ meta: {}, body: text, headerLines: 0 });
  });

  test('with a longer line of dashes in it is reported, and is not cut short there', () => {
    const text = '---\ntitle: A\n----\nlocked: true\n---\nBody';
    expect(splitFrontMatter(text)).toMatchObject({ meta: {}, body: text, problem: { line: 3 } });
  });

  test('is changed in one key and no other character', () => {
    const text = '---\n# note\nTitle:   "A"\ntags:\n  - x\n  - y\nz: 1.10 # why\n---\nbody';
    expect(withMeta(text, 'tags', undefined)).toBe('---\n# note\nTitle:   "A"\nz: 1.10 # why\n---\nbody');
    expect(withMeta(withMeta(text, 'locked', true), 'locked', undefined)).toBe(text);
  });
});

describe('differences', () => {
  const lines = fc.array(fc.constantFrom('a\n', 'b\n', 'c\n', '\n', 'x\u2028y\n'), { maxLength: 12 });

  test('turn one sequence into the other, however large they are', () => {
    const large = fc.array(fc.nat(900).map(String), { minLength: 600, maxLength: 700 });
    const applies = ([before, after]) => {
      const patched = [...before];
      for (const hunk of hunksBetween(before, after).reverse())
        patched.splice(hunk.oldStart, hunk.oldEnd - hunk.oldStart, ...after.slice(hunk.newStart, hunk.newEnd));
      expect(patched).toEqual(after);
    };
    fc.assert(fc.property(fc.tuple(lines, lines), applies), RUNS);
    fc.assert(fc.property(fc.tuple(large, large), applies), { ...RUNS, numRuns: 5 });
  });

  test('merge without losing a line that either side added', () => {
    const keepsBoth = (base, mine, theirs, at, other) => {
      const { text } = mergeText(
        base.join(''),
        mine.toSpliced(at, 0, 'MINE\n').join(''),
        theirs.toSpliced(other, 0, 'THEIRS\n').join(''),
      );
      expect(text.match(/MINE|THEIRS/g).sort()).toEqual(['MINE', 'THEIRS']);
    };
    fc.assert(fc.property(lines, lines, lines, fc.nat(12), fc.nat(12), keepsBoth), RUNS);
  });
});

describe('hostile pages', () => {
  const clean = (markdown) => {
    const { tree } = readDocument(markdown, 'markdown');
    sanitize(tree);
    return writeHtml(tree).trim();
  };

  test.each([
    [
      '<details open onclick="x()" style="top:0"><summary>s</summary>\n\n*text*\n\n</details>',
      '<details open><summary>s</summary>\n<p><em>text</em></p>\n</details>',
    ],
    ['a <b>never closed', '<p>a <b>never closed</b></p>'],
    ['</article></div></main>x', '&lt;/article&gt;&lt;/main&gt;x'],
    ['<iframe src="https://example.org"></iframe>', '<p><a href="https://example.org">https://example.org</a></p>'],
    ['<iframe src="page.html"></iframe>', '&lt;iframe src="page.html"&gt;&lt;/iframe&gt;'],
    [
      '[a](JaVaScRiPt:x) [b](vbscript:x) ![c](data:text/html,x) <a id="ui:main" href=" java&#10;script:x">d</a>',
      '<p>a b c <a id href>d</a></p>',
    ],
  ])('%j is made harmless', (markdown, html) => expect(clean(markdown)).toBe(html));

  test('keep their text past the nesting limit', () => {
    for (const opening of ['> ', '- ', '*a '])
      expect(
        textOf(readDocument(`${opening.repeat(5000)}deep${' b*'.repeat(5000)}\n\nafter`, 'markdown').tree),
      ).toMatch(/deep[\s\S]*after/);
  });

  test('are sanitised and cut into words without hanging', () => {
    for (const unit of ['<a ', '<div>', '<!--', '<a href="', '中', 'é', '#']) {
      expect(withDeadline(() => termsIn(clean(`<div>\n${unit.repeat(100_000)}`)), 20).length).toBeGreaterThan(0);
    }
  });
});
