import fc from 'fast-check';
import { expect, test } from 'vitest';
import { read } from '../../src/markup/formats.js';
import { MAX_NESTING } from '../../src/markup/tree.js';
import { textOf, visit } from '../../src/markup/walk.js';
import { relink } from '../../src/pages/relink.js';
import { checkReader } from '../support/dialect.js';
import { syntaxOf } from '../support/markdown-syntax.js';

const readHugo = (source) => read(source, 'markdown', { syntax: syntaxOf('hugo') });
const readMdx = (source) => read(source, 'mdx');

checkReader('shortcodes', readHugo);
checkReader('mdx', readMdx);

function nodesOf(tree, ...types) {
  const found = [];
  visit(tree, (node) => types.includes(node.type) && found.push(node));
  return found;
}

const depthOf = ({ children = [] }) => 1 + Math.max(0, ...children.map(depthOf));

test('nodes keep their lines after tags of several lines, and inside content', () => {
  const tree = readHugo(
    '{{< figure\n  src="a.png"\n>}}\n\n{{< note >}}\nb\n[c](c)\n{{< /note >}}\n\n[d](d) {{< e >}}\n',
  );
  expect(nodesOf(tree, 'image', 'alert', 'link', 'unknown').map(({ type, line }) => `${type} ${line}`)).toEqual([
    'image 1',
    'alert 5',
    'link 7',
    'link 10',
    'unknown 10',
  ]);
});

test('only what is not in the table is unknown', () => {
  const names = (tree) => nodesOf(tree, 'unknown').map(({ name, block }) => (block ? `${name} block` : name));
  expect(names(readHugo('{{% box a=1 %}}\nb\n{{% /box %}}\n\n{{< steps >}}c{{< /steps >}} [d]({{< url >}})'))).toEqual([
    '{{< box >}} block',
    '{{< url >}}',
  ]);
  expect(names(readMdx('<Steps>a</Steps>\n\n<Highlight>b</Highlight> {c()}'))).toEqual(['<Highlight>', '{…}']);
});

test('an unknown shortcode does not guess where a bare file name is', () => {
  const tree = readHugo('{{< shot src="a.png" >}} {{< shot src="/b.png" >}} {{< api src="c.json" >}}');
  expect(nodesOf(tree, 'image', 'link').map(({ url }) => url)).toEqual(['/b.png']);
});

test('include and readfile include text or code, also in a fence', () => {
  const tree = readHugo('{{% include "a.md" %}}\n{{< readfile file="b.yaml" >}}\n```sh\nc\n{{< include d >}}\n```\n');
  expect(tree.children).toMatchObject([
    { type: 'paragraph', children: [{ type: 'include', url: 'a.md', source: '{{% include "a.md" %}}' }] },
    { type: 'compositeCode', lang: 'yaml', children: [{ type: 'include', url: 'b.yaml', line: 2 }] },
    { type: 'compositeCode', lang: 'sh', children: [{ value: 'c\n' }, { type: 'include', url: 'd', line: 5 }] },
  ]);
});

test('imported partials and files are included, wherever the import is', () => {
  const imports = "import A from '@site/docs/_a.mdx';\nimport b from '!!raw-loader!./b.js';\n";
  expect(readMdx(`<A name="x" />\n\n<CodeBlock language="js">{b}</CodeBlock>\n\n${imports}`).children).toMatchObject([
    { type: 'paragraph', children: [{ type: 'include', url: '@site/docs/_a.mdx', line: 1 }] },
    { type: 'compositeCode', lang: 'js', children: [{ type: 'include', url: './b.js', line: 3 }] },
  ]);
});

test('a rename finds addresses in props and imports', () => {
  const page = (name) => `import a from './${name}.png';\n\n<img src={a} /> <Link to="./${name}.png">old</Link>\n`;
  const change = () => ({ side: 'target', from: './old.png', to: './new.png', isVerbatim: true });
  expect(relink(page('old'), 'mdx', {}, change)).toBe(page('new'));
});

test.each([
  ['shortcodes', readHugo, `{{< note >}}\n${'> '.repeat(40)}`, '\n{{< /note >}}'],
  ['mdx', readMdx, `<Tabs><Tab>\n${'- '.repeat(20)}`, '\n</Tab></Tabs>'],
])('%s limits the depth of the tree, and keeps the innermost word', (_name, reader, open, close) => {
  const tree = reader(`${open.repeat(50)}needle${close.repeat(50)}`);
  expect(depthOf(tree)).toBeLessThan(MAX_NESTING + 10);
  expect(textOf(tree)).toContain('needle');
});

const MARKS = [
  '\n',
  '\n\n',
  '    ',
  '> ',
  '- ',
  '# ',
  '`',
  '```',
  '$',
  '*',
  '[',
  '](',
  ')',
  '[a]: ',
  '[[',
  ']]',
  '|',
  '![',
  '"',
  'a',
  '\ufffc0\ufffc',
  '<div ',
  '<a href="',
  '>',
  '{{',
  '}}',
  '<!--',
];

test.each([
  [
    'shortcodes',
    readHugo,
    ['{{< a >}}', '{{< /a >}}', '{{% tab %}}', '{{% /tab %}}', '{{< ref a >}}', '{{</*', '*/>}}'],
  ],
  ['mdx', readMdx, ['<A>', '</A>', '<B/>', '<p>', '</p>', '<Code>', '</Code>', "{'a'}", '{a.b}', '{/* a */}', '{']],
])('%s leaves no placeholder in any tree', (_name, reader, tags) => {
  const sources = fc.array(fc.constantFrom(...MARKS, ...tags), { maxLength: 30, size: 'max' });
  const hasNone = (parts) =>
    void expect(JSON.stringify(reader(`${tags[2]}\n${parts.join('')}${tags[3]}`))).not.toContain('\ufffc');
  fc.assert(fc.property(sources, hasNone), { seed: 1, numRuns: Number(process.env.RUNS ?? 300) });
});
