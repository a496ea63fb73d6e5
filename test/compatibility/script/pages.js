/** What the fixture's pages and files hold. */

export const RED_DOT = {
  base64: 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==',
};
export const BLUE_DOT = {
  base64: 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==',
};

export const SETTINGS = `format: 1
layout: sharded
home: Home
title: Atlas
lang: en
logo: logo.svg
css: theme.css
wikiwords: true
interwiki: { Maps: "https://maps.example.org/%s" }
registration: reader
limits: { page: 100 KB, attachment: 1 MB, push: 10 MB, rendered: 2 MB }
access:
  - { pages: "**", read: anyone, edit: editor }
  - { pages: "Board/**", read: [rev, "@board"] }
  - { pages: "Policy/**", edit: reviewer, propose: editor }
`;

export const NILE = `---
title: The Nile
description: A river in Africa
tags: [river, africa]
aliases: [The Great River]
parents: [Rivers]
owner: ada
length: 6650
---
The **longest** river, ahead of the [[Amazon]] and the [[Congo]].[^1]

## Course

It takes in the [[Abay]] and ends in the [[Nile/Delta|delta]]. See [[Maps:Nile]].

![A map](Nile/map.png)

## Figures

| Part | km |
|---|--:|
| White | 3700 |

[^1]: By most measures.
`;

const LISTS = [
  'AllPages limit=5 info=pagename,version,author,creator,owner,size,locked,rating,length sortby=-size',
  'BackLinks page=Nile',
  'CreatePage prefix=Nile/',
  'CreateToc pagename=Nile',
  'FullTextSearch s=longest',
  'IncludePage page=Nile section=Figures',
  'LikePages page=Nile comma=2',
  'ListPages tag=river',
  'ListSubpages basepage=Nile',
  'OrphanedPages limit=4 comma=1',
  'PageHistory page=Amazon limit=2',
  'RandomPage pages=Amazon',
  'RecentChanges folder=Nile limit=2',
  'RelatedPages page=Amazon limit=2',
  'SiteMap page=Amazon reclimit=1',
  'SubjectTree',
  'TagCloud',
  'Template page=Template:River vars="name=Congo"',
  'TitleSearch s=nile',
  'WantedPages',
];

/** A page in each markup, by its extension. */
export const MARKUPS = {
  confluence: 'h2. Part\n\n*Bold* and _slanted_, to [Nile].\n\n* one\n* two\n',
  creole: '== Part ==\n\n**Bold** and //slanted//, to [[Nile]].\n\n* one\n* two\n',
  dokuwiki: '===== Part =====\n\n**Bold** and //slanted//, to [[:Nile]].\n\n  * one\n  * two\n',
  mediawiki: "== Part ==\n\n'''Bold''' and ''slanted'', to [[Nile]].\n\n* one\n* two\n\n[[Category:markup]]\n",
  phpwiki: '!! Part\n\n**Bold** and //slanted//, to [[Nile]].\n\n* one\n* two\n',
  textile: 'h2. Part\n\n*Bold* and _slanted_, to [[Nile]].\n\n* one\n* two\n',
  tracwiki: "== Part ==\n\n'''Bold''' and ''slanted'', to [wiki:Nile].\n\n * one\n * two\n",
  twiki: '---++ Part\n\n*Bold* and _slanted_, to [[Nile]].\n\n   * one\n   * two\n',
};

const encoded = (text, encoding) => ({ base64: Buffer.from(text, encoding).toString('base64') });

/** The files of the first commit. */
export const FIRST_FILES = {
  'wiki.yaml': SETTINGS,
  'logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>\n',
  'theme.css': ':root { --accent: teal; }\n',
  'pages/ho/Home.md': 'Welcome. Start at the [[Nile]], or at WikiWord.\n',
  'pages/li/Lists.md': LISTS.map((call) => `<<${call}>>\n`).join('\n'),
  'pages/po/Popular.md': '<<MostPopular pages="Amazon,Blue Nile">>\n',
  'pages/pr/Probe.md': '<<Probe>>\n',
  'pages/pl/Plugins.md': [
    '<<Arguments count=2 flag=true word=some page=Amazon among=Nile/*>>',
    '<<Arguments count||=1>>',
    '<<Arguments count=-1>>',
    '<<Arguments word=other count=1>>',
    '<<Arguments among=<!plugin-list Stubs under=20 !> count=0>>',
    '<<Stubs limit=3>>\n',
  ].join('\n\n'),
  'pages/te/Template%3ARiver.md': 'The %%name%% is a river.\n',
};

/** The files that arrive by a push. */
export const PUSHED_FILES = {
  ...Object.fromEntries(Object.entries(MARKUPS).map(([name, text]) => [`pages/ma/Markup/${name}.${name}`, text])),
  'pages/si/_Sidebar.md': '[[Home]]\n',
  'pages/ca/Café.md': encoded('Un café au lait, très \x93chaud\x94.\r\n', 'latin1'),
  'pages/cr/Crème.md': encoded('Crème brûlée, très bon.\n', 'latin1'),
  'pages/wi/Wide.md': encoded('\ufeffIn UTF-16: Ω.\n', 'utf16le'),
  'pages/br/Broken.md': '---\ntags: [open\n---\nIts front matter is broken.\n',
  'pages/Stray.md': 'Outside its shard, with ![a map](ni/Nile/map.png).\n',
};

/** A MediaWiki dump whose second revision changes no text. */
export const DUMP = `<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11">
<siteinfo><namespaces><namespace key="0"/><namespace key="12">Help</namespace></namespaces></siteinfo>
${[
  ['Volga', 0, ["The '''Volga'''.", "The '''Volga'''.", "The '''Volga''' is [[Help:Long|long]]."]],
  ['Help:Long', 12, ['Not short.']],
]
  .map(([title, namespace, texts]) => {
    const revisions = texts.map(
      (text, at) =>
        `<revision><timestamp>2010-01-0${at + 1}T00:00:0${namespace && 1}Z</timestamp>` +
        `<contributor><username>Ann</username></contributor><comment>Step ${at + 1}</comment>` +
        `<text>${text}</text></revision>\n`,
    );
    return `<page><title>${title}</title><ns>${namespace}</ns>\n${revisions.join('')}</page>\n`;
  })
  .join('')}</mediawiki>
`;
