import { expect, test } from 'vitest';
import { read } from '../../src/markup/formats.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { FLAVOURS } from '../../src/pages/flavours/index.js';
import { withDeadline } from '../support/dialect.js';
import { COMMON_MARKS, MKDOCS_MARKS } from '../support/markdown-syntax.js';
import { worstCases } from '../support/trees.js';

const interwiki = { MeatBall: 'http://meatballwiki.org/wiki/' };
const PHPWIKI_MARKS = [
  '{|',
  '|{{{',
  '[[a|',
  '[a|',
  '#[',
  '<pre>',
  '<<RichTable',
  '<?plugin A',
  '%color=a%',
  'a:\n ',
  'Help:',
  '[1]',
  '\t*',
];

const MARKS_BY_FLAVOUR = {
  mkdocs: [...MKDOCS_MARKS, '<div\nmarkdown', '<div a="', ']({{ a }}', '{{ a }}'],
  hugo: [
    '{{<',
    '{{< a "',
    '{{< a `',
    '{{< a >}}',
    '{{< /a >}}',
    '{{</*',
    '{{< a >}}b{{< /a >}}',
    '[a]({{< ref a >}})',
    '{{< param a >}}',
  ],
  docusaurus: [
    '{a',
    '{/*',
    '{`',
    '<A b={',
    '<A b="',
    '<A>',
    '<b>a</b>',
    '<style>',
    'import {',
    'export const a = (',
    'a\n    ```',
  ],
  obsidian: ['%%', '%%a%%', ' ^a', '^a\n', ' #a', '$$', 'a $$', '```ad-a', '- [-] ', '<svg>', '<a "', '<video src=a>'],
  mdbook: ['{{#a ', '{{#include a}}', '{{#tab}}', '{{#tabs}}', '\\\\(', '\\\\[', '<div class="note">', '<Listing>'],
  azure: ['![a](', '[a](b c', '![', '[a', '@<', '|-', '|`', '<p><iframe src=//a></p>'],
  gitlab: ['>>>', '{+', '{+[-', '[-a-]', '::include{file=', '<<A(', "'[["],
  jekyll: ['{% a', '{{ a', '{% raw %}', '{% comment %}', '{% highlight a %}', '{% endif %}', ']({{a}}', '<script>'],
};

/** Each reader gets long runs of the common marks, and of these of its own. */
const READERS = [
  { format: 'confluence', marks: ['{quote}', '{tip}{note}', '{code}', '[!a|', '[!a|b!', '|[', '|!a', '{a:'] },
  { format: 'creole', marks: ['|{{{', '[[a|'] },
  {
    format: 'dokuwiki',
    marks: ['<code>', '<note>', '<WRAP>', '<note>a</note>', '|((', '| ::: ', '  * ', '{{tag>a}}', '== a', 'www.'],
  },
  { format: 'html', marks: ['<div>', '<ul><li>', '<table><td>', '<a href=a>', '<h1><i>', '</p>'] },
  { format: 'markdown', marks: ['[a](', '[^', '> ', '- ', '$$', '<?plugin A ', '![', '[a]: b\n[a]'] },
  ...Object.entries(FLAVOURS).map(([flavour, { syntax }]) => ({
    name: `the Markdown of ${flavour}`,
    format: 'markdown',
    marks: [...COMMON_MARKS, ...(MARKS_BY_FLAVOUR[flavour] ?? [])],
    options: { syntax, meta: { a: 'b' } },
  })),
  {
    format: 'mediawiki',
    marks: [
      '{|',
      '{|\n|',
      '[[a|',
      '[//a ',
      '{{a|',
      '{{#if:a|',
      '{{a}}',
      '<ref>',
      '<!--',
      '<code>',
      '<b a>',
      '<blockquote>',
    ],
  },
  {
    format: 'rst',
    marks: [
      ':a:`',
      '`a <',
      '_`',
      '|a',
      'a_',
      'a-',
      'a@',
      '.. ',
      '.. note:: ',
      '.. _a:',
      '.. [#] [#]_',
      '.. |a| replace:: |a| |a|',
      ':a: ',
      '#. ',
      '-a  ',
      '+-+-+',
      '== ==',
      'a\n=',
      'a::',
      '>>> ',
    ],
  },
  {
    format: 'textile',
    marks: ['"a":', '<pre>', '<pre></pre>', '<blockquote>', 'bq.. ', 'fn1. ', '|@a', '[[a|[', '!(', 'p(', '<!--'],
  },
  {
    format: 'tracwiki',
    marks: ['{{{#!td', '{{{#!div', ' * ', ' a::', "'''''", '[[span(', 'wiki:', 'Ab/', '||=', '![', '= #'],
    options: { interwiki: { ticket: 'https://bugs.example/%s' } },
  },
  {
    format: 'twiki',
    marks: ['%A{', '%A{}%', '%A{"', '<verbatim>', '<a href="x">', 'Web.', '   * ', '   $ ', '|^', '<h1>'],
  },
  { format: 'phpwiki', marks: PHPWIKI_MARKS, options: { interwiki } },
  { format: 'phpwiki', marks: PHPWIKI_MARKS, options: { interwiki, meta: { markup: 'classic' } } },
  { format: 'phpwiki', marks: PHPWIKI_MARKS, options: { meta: { markup: 'old' } } },
];

test.each(READERS.map((reader) => ({ name: reader.format, ...reader })))(
  '$name reads its worst cases without hanging, with the options $options',
  ({ format, marks, options }) => {
    const attempt = (source) => withDeadline(() => writeHtml(read(source, format, { ...options })), 4);
    for (const [unit, source] of worstCases(Number(process.env.WORST_CASE_SIZE ?? 20_000), marks))
      expect(() => attempt(source), JSON.stringify(unit)).not.toThrow();
  },
);
