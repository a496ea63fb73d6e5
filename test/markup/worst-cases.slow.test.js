import { expect, test } from 'vitest';
import { read } from '../../src/markup/formats.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { withDeadline } from '../support/dialect.js';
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

test.each(READERS)(
  '$format reads its worst cases without hanging, with the options $options',
  ({ format, marks, options }) => {
    const attempt = (source) => withDeadline(() => writeHtml(read(source, format, { ...options })), 4);
    for (const [unit, source] of worstCases(Number(process.env.WORST_CASE_SIZE ?? 20_000), marks))
      expect(() => attempt(source), JSON.stringify(unit)).not.toThrow();
  },
);
