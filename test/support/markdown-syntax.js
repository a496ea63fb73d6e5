import { FLAVOURS } from '../../src/pages/flavours/index.js';

/** Returns the Markdown extensions that a flavour switches on. */
export const syntaxOf = (flavour) => FLAVOURS[flavour].syntax;

/** What opens or closes a construct in the common syntax and in `containers`. */
export const COMMON_MARKS = [
  '> [!a]- ',
  '!!! note',
  '??? a "',
  '=== "a"',
  ':::tip',
  ':::',
  ':::a',
  '::: video',
  '# a {#b}',
  ':tada:',
];

export const MKDOCS_MARKS = [
  ...[
    '{: #a }',
    '{.note}',
    '[a](b){',
    'a\n: ',
    ': ',
    '*[a]: b',
    '--8<--',
    '--8<-- "a"',
    '```',
    '{!a.b!}',
    '{!',
    '{* a *}',
  ],
  ...[
    '{% include "a"',
    '{% raw %}',
    '{{ "',
    '{# ',
    '==a',
    '^a',
    '~a',
    '++a+',
    '{++',
    '{~~a~>',
    '\\(',
    '\\[',
    '\\begin{a}',
  ],
  ...['<div markdown>', '<details markdown>', '<summary>a</summary>', '</div>', '<div>', '<br>', '/// tab', '/// html'],
  ...[
    '<!--a--> ',
    '/// caption',
    '///',
    ':material-a:',
    '::: a.b',
    '[a][b]',
    '[a](b c',
    '#a',
    '# é',
    '**a',
    '- ',
    '> ',
    '|`a|',
  ],
];
