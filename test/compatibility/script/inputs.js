/** The files that commands are given. */
import { DUMP, MARKUPS, RED_DOT } from './pages.js';

export const SAMPLE = `---
title: Sample
---
## Part

**Bold**, *slanted*, \`code\` and ~~struck~~, to [[Nile|a page]] and [a site](https://example.org/).[^1]

1. one
   - inner

> Quoted.

| A | B |
|---|---|
| é | $x^2$ |

\`\`\`js
let a;
\`\`\`

[^1]: A note.
`;

export const HTML =
  '<h1>Title</h1><p>To <a href="/w/Nile">a page</a> and <a href="other">a site</a>.</p><aside>Advert</aside>';

export const MARKUP_FILES = Object.fromEntries(
  Object.entries(MARKUPS).map(([name, text]) => [`markups/${name}.${name}`, text]),
);

export const DICTIONARY = "rules:\n  - { name: bold, between: ['[b]', '[/b]'], replace: '**$1**' }\n";

export const HELLO = `export default {
  name: 'Probe',
  description: 'Greets.',
  args: {},
  run: (_args, wiki) => [{ type: 'text', value: 'Hello from ' + wiki.host }],
};
`;

export const HOOK = `export default ({ comment, author, ...revision }) =>
  revision.name.includes('Drop') ? undefined : { ...revision, author, comment: [revision.format, author.name].join(' by ') };
`;

/** A source of each kind that can be imported. */
export const SOURCES = {
  mediawiki: { 'mediawiki/dump.xml': DUMP, 'mediawiki/images/Dot.png': RED_DOT },
  dokuwiki: {
    'dokuwiki/data/pages/rivers/ob.txt': 'The **Ob**, near [[:start]].\n',
    'dokuwiki/data/attic/rivers/ob.1000.txt': 'The Ob.\n',
    'dokuwiki/data/meta/rivers/ob.changes':
      '1000\t192.0.2.1\tC\trivers:ob\tann\tBegin\n2000\t192.0.2.1\te\trivers:ob\tbob\tLink\n',
  },
  phpwiki: {
    'phpwiki/Lena':
      'Mime-Version: 1.0 (Produced by PhpWiki 1.6.2)\r\nContent-Type: application/x-phpwiki;\r\n' +
      '  pagename=Lena; author=Ann; lastmodified=3000; flags=PAGE_LOCKED; charset=UTF-8\r\n' +
      'Content-Transfer-Encoding: binary\r\n\r\nThe **Lena**.\r\n',
  },
  twiki: { 'twiki/data/Main/Amur.txt': '%META:TOPICINFO{author="Ann" date="4000" version="1.1"}%\nThe *Amur*.\n' },
  files: {
    'folder/Don.txt': "The '''Don'''.\n",
    'folder/Drop.md': 'Dropped by the hook.\n',
    'folder/Oka.html': '<p>The <b>Oka</b>.</p>',
    'folder/Skip.md': 'Excluded.\n',
    'folder/Ural.md': 'Past the limit.\n',
  },
};
