import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ANTORA_NAV } from '../../src/pages/navigation/antora.js';
import { MKDOCS_NAV } from '../../src/pages/navigation/mkdocs.js';
import { SIDEBARS_NAV } from '../../src/pages/navigation/sidebars.js';
import { SUMMARY_NAV } from '../../src/pages/navigation/summary.js';
import {
  ANTORA,
  listEntries,
  MKDOCS_BLOCK,
  MKDOCS_FLOW,
  NAV_SAMPLES,
  SIDEBARS_JSON,
  SIDEBARS_TS,
  SUMMARY,
} from '../support/navigation.js';

/** Writes entries as `label=target(children)`. */
const show = (entries) =>
  entries
    .map(({ label = '', target, isGenerated, children }) => {
      const below = children.length > 0 ? `(${show(children)})` : '';
      return `${label}${target ? `=${target}` : ''}${isGenerated ? '/*' : ''}${below}`;
    })
    .join(', ');

const page = (target, label = 'New') => ({ target, label });

describe('MkDocs', () => {
  const { read, reorder, retarget, append, remove, move } = MKDOCS_NAV;

  test.each([
    [MKDOCS_BLOCK, 'Home=index.md, Growing(Apples=apples.md, Stone fruit(=plums.md)), Shop, Tools=tools.md'],
    [
      MKDOCS_FLOW,
      'Growing(=apples.md, Pears=pears.md, Plums=plums.md), Selling(=stall.md, =prices.md), Tools(=tools.md)',
    ],
    ['pages:\n- 1.10: a.md', '1.10=a.md'],
    ['nav: [a.md]\nnav: [b.md]', '=b.md'],
    ['x: &x [a.md]\nnav:\n- S: *x', 'S(=a.md)'],
    ["nav:\n- ...\n- ... | flat | b/*\n- A: '!include a/mkdocs.yml'\n- B: !ENV [B, b.md]", 'A, B'],
    ['nav:\n- S:\n    A: a.md\n    B: b.md', 'S(A=a.md, B=b.md)'],
    ['nav: &x\n- S: *x', ''],
    ['nav: [', ''],
    ['site_name: x', ''],
  ])('reads %j', (text, shown) => expect(show(read(text))).toBe(shown));

  test('comments move with their entries', () => {
    const home = '  - Home: index.md  # first\n';
    expect(reorder(MKDOCS_BLOCK, [], [1, 0, 2, 3])).toBe(
      MKDOCS_BLOCK.replace(home, '').replace('  - Shop', `${home}$&`),
    );
    expect(reorder(MKDOCS_FLOW, [1], [1, 0])).toContain('    prices.md,\n    stall.md # on Sundays\n');
    expect(move(MKDOCS_FLOW, [2, 0], [1])).toMatch(/prices.md,\n {4}# Sharpen them\n {4}tools.md\n {2}\]$/);
  });

  test('a new page has the quotes and the form of its siblings', () => {
    expect(append(MKDOCS_BLOCK, [1], page('n.md', "It's"))).toContain("plums.md\n      - 'It''s': 'n.md'\n");
    expect(append(MKDOCS_FLOW, [2], page('n.md'))).toBe(`${MKDOCS_FLOW}\n  - n.md`);
    expect(append(MKDOCS_FLOW, [0], page('a, b.md', 'No'))).toContain('plums.md, "No": "a, b.md"]');
    expect(retarget(MKDOCS_BLOCK, [0], 'a #1.md')).toBe(MKDOCS_BLOCK.replace('index.md', '"a #1.md"'));
  });

  test('a section that is left empty goes, but its comments and `...` stay', () => {
    expect(remove(MKDOCS_FLOW, [2, 0])).toMatch(/\]\n {2}# Sharpen them$/);
    expect(remove('nav:\n- S:\n  - a.md\n  - ...\n', [0, 0])).toBe('nav:\n- S:\n  - ...\n');
  });

  test('refuses a child of a page, a first entry, and a change to what an alias repeats', () => {
    expect(append(MKDOCS_BLOCK, [0], page('n.md'))).toBeUndefined();
    expect(append('nav: []', [], page('n.md'))).toBeUndefined();
    expect(retarget('nav:\n- &a a.md\nextra: *a\n', [0], 'b.md')).toBeUndefined();
    expect(retarget('extra: &a a.md\nnav:\n- *a\n', [0], 'b.md')).toBe('extra: &a a.md\nnav:\n- b.md\n');
  });
});

describe('mdBook', () => {
  const { read, reorder, retarget, append, remove, move } = SUMMARY_NAV;

  test('reads chapters, drafts and parts', () => {
    expect(show(read(SUMMARY))).toBe(
      'Welcome=welcome.md, Soil=soil.md(Clay [wet]=heavy clay.md), Water(Rain=rain butts.md), ' +
        'Trees(Apples=apples.md, Pears=pears.md), Thanks=thanks.md',
    );
  });

  test('a new page at the top is a numbered chapter outside the parts', () => {
    expect(append(SUMMARY, [], page('n.md'))).toBe(SUMMARY.replace('butts.md)\n', '$&- [New](n.md)\n'));
    expect(append('* [A](a.md)\n\n[Z](z.md)', [], page('n.md'))).toBe('* [A](a.md)\n* [New](n.md)\n\n[Z](z.md)');
    expect(append('# Book\n[A](a.md)\n', [], page('n.md'))).toBe('# Book\n[A](a.md)\n\n- [New](n.md)\n');
  });

  test('labels and addresses stay text', () => {
    expect(append(SUMMARY, [3, 0], page('a (1).md', '[*]'))).toContain('\n    - [\\[\\*\\]](a%20\\(1\\).md)\n');
    expect(retarget(SUMMARY, [1, 0], 'a b.md')).toBe(SUMMARY.replace('heavy clay', 'a b'));
  });

  test('a removed chapter with children becomes a draft, and an empty draft goes', () => {
    expect(remove(SUMMARY, [1])).toBe(SUMMARY.replace('soil.md', ''));
    expect(remove(SUMMARY, [2, 0])).toBe(SUMMARY.replace(/- \[Water.*\n.*\n/, ''));
  });

  test('a prefix chapter becomes numbered among numbered ones', () => {
    expect(reorder('[A](a.md)\n\n1. [B](b.md)\n2. [C](c.md)\n', [], [1, 0, 2])).toMatch(/\[B.*\n+1\. \[A.*\n2\. \[C/);
    expect(move(SUMMARY, [0], [2])).toContain('butts.md)\n    - [Welcome](welcome.md)\n');
  });

  test('refuses what mdBook would reject or read otherwise', () => {
    expect(append(SUMMARY, [0], page('n.md'))).toBeUndefined();
    expect(append(SUMMARY, [], page('soil.md'))).toBeUndefined();
    expect(reorder(SUMMARY, [], [0, 1, 3, 2, 4])).toBeUndefined();
  });
});

describe('Docusaurus', () => {
  const { read, reorder, retarget, append, remove, move } = SIDEBARS_NAV;

  test('reads each kind of item, follows constants and skips what is computed', () => {
    expect(show(read(SIDEBARS_TS))).toBe(
      'guide(=welcome, Trees=trees/index(Apples=apples, =plums, =cherries), Tools(=spades), Shop), api(=api/*)',
    );
    expect(show(read(SIDEBARS_JSON))).toBe('docs(Soil(=clay, =sand), Trees(=apples, =clay))');
  });

  test('comments move with their items, and JSON gets no trailing comma', () => {
    expect(reorder(SIDEBARS_TS, [0], [2, 1, 0, 3])).toContain(
      "'<hr>' },\n    // Start here\n    'welcome', // short\n",
    );
    expect(remove(SIDEBARS_JSON, [0, 1, 1])).toBe(SIDEBARS_JSON.replace(/,\n.*"ref".*/, ''));
    expect(move(SIDEBARS_JSON, [0, 0, 0], [0, 1])).toContain('"clay" },\n      "clay"\n');
  });

  test('a page becomes a category to take a child, and a shorthand becomes a list', () => {
    expect(append(SIDEBARS_TS, [0, 0], page('n'))).toContain(
      "{ type: 'category', label: 'Welcome', link: { type: 'doc', id: 'welcome' }, items: ['n'] }, // short",
    );
    expect(JSON.parse(append(SIDEBARS_JSON, [0], page('n'))).docs[1]).toEqual({ type: 'doc', id: 'n', label: 'New' });
  });

  test('a category loses its link with its page, and goes with its last item', () => {
    expect(remove(SIDEBARS_TS, [0, 1])).toBe(SIDEBARS_TS.replace(/ +link: .*\n/, ''));
    expect(remove(SIDEBARS_TS, [0, 2, 0])).toBe(SIDEBARS_TS.replace(/ +\{ Tools.*\n/, ''));
    expect(remove('{"docs": ["a"]}', [0, 0])).toBe('{"docs": []}');
  });

  test('an id stays a string, and a constant that is used twice is not changed', () => {
    expect(retarget(SIDEBARS_TS, [0, 1, 1], "a'\\")).toBe(SIDEBARS_TS.replace('plums', "a\\'\\\\"));
    expect(retarget("const a = ['x']; export default { a, b: a };", [0, 0], 'y')).toBeUndefined();
    expect(append(SIDEBARS_TS, [], page('n'))).toBeUndefined();
  });
});

describe('Antora', () => {
  const { read, reorder, retarget, append, remove, move } = ANTORA_NAV;

  test('reads nested lists and their titles', () => {
    expect(show(read(ANTORA))).toBe(
      'Welcome=index.adoc, Soil(=soil:clay.adoc), Trees(Apples=apples.adoc(Cider [dry]=cider.adoc#press), Shop), ' +
        'Tools=tools.adoc(Spades=spades.adoc)',
    );
    expect(show(read('////\n* a\n////\n* b\n+\n--\ninclude::c.adoc[]\n--\n* d'))).toBe('b, d');
  });

  test('an item at the top is kept out of the titled list above it', () => {
    expect(append(ANTORA, [], page('n.adoc', '{a}'))).toBe(`${ANTORA}\n//-\n* xref:n.adoc[&#123;a&#125;]\n`);
    expect(reorder('* a\n\n.B\n* c\n', [], [1, 0])).toBe('.B\n* c\n\n//-\n* a\n');
  });

  test('a moved list takes the markers of its new level', () => {
    expect(move(ANTORA, [3], [0])).toContain('[Welcome]\n** xref:tools.adoc[Tools]\n*** xref:spades.adoc[Spades]\n');
  });

  test('a removed page with children leaves its label', () => {
    expect(remove(ANTORA, [3])).toBe(ANTORA.replace('xref:tools.adoc[Tools]', 'Tools'));
    expect(remove('.A\n* xref:a.adoc[]\n\n//-\n* b\n', [0, 0])).toBe('\n//-\n* b\n');
  });

  test('a title that is a page becomes an item when its list goes', () => {
    expect(remove(ANTORA, [3, 0])).toBe(ANTORA.replace(/\.xref:tools.*\n.*\n/, '//-\n* xref:tools.adoc[Tools]\n'));
  });

  test('refuses a target that would be markup, and to split a conditional', () => {
    expect(retarget(ANTORA, [0], '{a}.adoc')).toBeUndefined();
    expect(reorder('* a\nifdef::x[]\n** b\n* c\nendif::[]\n* d\n', [], [2, 1, 0])).toBeUndefined();
  });
});

describe.each(NAV_SAMPLES)('%s', (_name, format, sample) => {
  const list = (text) => listEntries({ children: format.read(text) });
  /** Each page and link with the pages above it, in order. Labels of pages are left out, as a parent may gain one. */
  const paths = (entries, above = '') =>
    entries.flatMap(({ label, target, children }) => [
      ...(target ? [`${above}/${target}`] : []),
      ...paths(children, `${above}/${target ?? label}`),
    ]);
  const detach = ({ entry, parent }) => parent.children.splice(parent.children.indexOf(entry), 1);

  /** Each makes an edit to the text, and the same to the entries. */
  const EDITS = {
    reorder(text, { entry, position }, _other, _page, turn) {
      const order = entry.children.map((_child, index) => (index + turn) % entry.children.length);
      entry.children = order.map((index) => entry.children[index]);
      return format.reorder(text, position, order);
    },
    retarget(text, { entry, position }, _other, { target }) {
      entry.target = target;
      return format.retarget(text, position, target);
    },
    append(text, { entry, position }, _other, added) {
      entry.children.push({ ...added, children: [] });
      return format.append(text, position, added);
    },
    remove(text, { entry, position }) {
      const edited = format.remove(text, position);
      entry.label ??= edited && list(edited).find((one) => `${one.position}` === `${position}`)?.entry.label;
      entry.target = undefined;
      return edited;
    },
    move(text, one, other) {
      const edited = format.move(text, one.position, other.position);
      if (edited !== undefined) other.entry.children.push(...detach(one));
      return edited;
    },
  };

  test('an edit changes just what it should, or is refused', () => {
    const words = fc.string({ unit: fc.constantFrom(...'ab é\'"\\[](){}<>#*_&:,-`|%'), maxLength: 5 });
    const step = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(), fc.nat(), words, words);
    const made = new Set();
    const property = fc.property(fc.array(step, { minLength: 4, maxLength: 6 }), (steps) => {
      let text = sample;
      for (const [index, [name, a, b, label, target]] of steps.entries()) {
        const all = list(text);
        const added = page(`p${index}${target}.md`, label);
        const [one, other] = [all[a % all.length], all[b % all.length]];
        const edited = EDITS[name](text, one, other, added, b);
        if (edited === undefined) continue;
        const [actual, expected] = [paths(format.read(edited)), paths(all[0].entry.children)];
        // In a book, the last place at the top is before the parts and the suffix chapters.
        const isAtTop = { append: one, move: other }[name]?.position.length === 0;
        if (format === SUMMARY_NAV && isAtTop) expect(actual.sort()).toEqual(expected.sort());
        else expect(actual).toEqual(expected);
        expect(edited.endsWith('\n') || edited === '').toBe(text.endsWith('\n') || edited === '');
        if (sample === SIDEBARS_JSON) JSON.parse(edited);
        made.add(name);
        text = edited;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
    expect(made.size).toBe(5);
  });

  test('bad positions, orders and targets are refused', () => {
    const { position } = list(sample).find(({ entry }) => entry.target);
    expect(format.remove(sample, [])).toBeUndefined();
    expect(format.remove(sample, [99])).toBeUndefined();
    expect(format.reorder(sample, [], [0, 0])).toBeUndefined();
    expect(format.move(sample, [0], [0])).toBeUndefined();
    for (const target of ['', 'a\nb']) expect(format.retarget(sample, position, target)).toBeUndefined();
  });

  test('any part of the file can be read without throwing', () => {
    for (let end = 0; end < sample.length; end += 23) expect(format.read(sample.slice(0, end))).toBeInstanceOf(Array);
  });
});
