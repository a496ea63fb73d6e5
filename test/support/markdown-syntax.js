/** The extensions that make up MkDocs with Material. */
export const MKDOCS_SYNTAX = `abbreviations arithmatex attributes caret-tilde code-shebangs code-titles critic
  definition-lists highlight icons includes jinja keys markdown-in-html mkdocstrings python-markdown python-toc
  slash-blocks snippets tight-headings`.split(/\s+/);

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
