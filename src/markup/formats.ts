import type { Format, ReadOptions } from './format.js';
import { readAsciiDoc } from './readers/asciidoc/index.js';
import { readConfluence } from './readers/confluence/index.js';
import { readCreole } from './readers/creole.js';
import { readDokuWiki } from './readers/dokuwiki/index.js';
import { formatDokuWikiId } from './readers/dokuwiki/names.js';
import { readHtml } from './readers/html/index.js';
import { readMarkdown } from './readers/markdown/index.js';
import { readMediaWiki } from './readers/mediawiki/index.js';
import { formatMediaWikiName } from './readers/mediawiki/names.js';
import { fillMediaWikiParameters } from './readers/mediawiki/parameters.js';
import { readOrg } from './readers/org/index.js';
import { readPhpWiki } from './readers/phpwiki/index.js';
import { readRst } from './readers/rst/index.js';
import { readTextile } from './readers/textile/index.js';
import { readTracWiki } from './readers/tracwiki/index.js';
import { formatTracWikiName } from './readers/tracwiki/links.js';
import { readTwiki } from './readers/twiki/index.js';
import { formatTopicName } from './readers/twiki/names.js';
import type { Root } from './tree.js';
import { CONFLUENCE } from './writers/confluence.js';
import { CREOLE } from './writers/creole.js';
import { WRITE_ONLY_DIALECTS } from './writers/dialects/index.js';
import { DOKUWIKI } from './writers/dokuwiki.js';
import { writeHtmlDocument } from './writers/html-document.js';
import { writeMarkdown } from './writers/markdown/index.js';
import { writerFor } from './writers/markup-writer.js';
import { MEDIAWIKI } from './writers/mediawiki.js';
import { PHPWIKI } from './writers/phpwiki.js';
import { writeText } from './writers/text.js';
import { REDMINE, TEXTILE } from './writers/textile.js';
import { TRACWIKI } from './writers/tracwiki.js';
import { TWIKI } from './writers/twiki.js';

const WRITE_ONLY = Object.entries({ redmine: REDMINE, ...WRITE_ONLY_DIALECTS });

/** Every markup, by its name. */
export const FORMATS: Record<string, Format> = {
  markdown: {
    extensions: ['md', 'markdown'],
    read: (source, { syntax, meta }) => readMarkdown(source, { syntax, meta }),
    write: writeMarkdown,
  },
  mdx: {
    extensions: ['mdx'],
    read: (source, { syntax = [], meta }) => readMarkdown(source, { syntax: ['mdx', ...syntax], meta }),
  },
  html: {
    extensions: ['html', 'htm'],
    read: (source, { html }) => readHtml(source, html),
    write: writeHtmlDocument,
    writesMeta: ['title', 'lang'],
  },
  text: { extensions: ['txt'], write: writeText },
  phpwiki: { extensions: ['phpwiki'], read: readPhpWiki, write: writerFor(PHPWIKI) },
  mediawiki: {
    extensions: ['mediawiki', 'wiki'],
    read: readMediaWiki,
    write: writerFor(MEDIAWIKI),
    writesMeta: ['tags', 'redirect'],
    formatPageName: formatMediaWikiName,
    fillParameters: fillMediaWikiParameters,
  },
  creole: { extensions: ['creole'], read: readCreole, write: writerFor(CREOLE) },
  dokuwiki: {
    extensions: ['dokuwiki'],
    read: readDokuWiki,
    write: writerFor(DOKUWIKI),
    writesMeta: ['tags'],
    formatPageName: formatDokuWikiId,
  },
  textile: { extensions: ['textile'], read: readTextile, write: writerFor(TEXTILE) },
  tracwiki: {
    extensions: ['tracwiki'],
    read: readTracWiki,
    write: writerFor(TRACWIKI),
    formatPageName: formatTracWikiName,
  },
  twiki: { extensions: ['twiki'], read: readTwiki, write: writerFor(TWIKI), formatPageName: formatTopicName },
  confluence: { extensions: ['confluence'], read: readConfluence, write: writerFor(CONFLUENCE) },
  org: { extensions: ['org'], read: readOrg, isSlow: true },
  asciidoc: { extensions: ['adoc', 'asciidoc'], read: readAsciiDoc, isSlow: true },
  rst: { extensions: ['rst', 'rest'], read: readRst },
  ...Object.fromEntries(WRITE_ONLY.map(([name, dialect]) => [name, { extensions: [name], write: writerFor(dialect) }])),
};

export const findFormat = (name: string): Format | undefined =>
  Object.hasOwn(FORMATS, name) ? FORMATS[name] : undefined;

/** Parses `source` with the named format's reader. Throws if there is none. */
export function read(source: string, format: string, options: ReadOptions = {}): Root {
  const reader = findFormat(format)?.read;
  if (!reader) throw new Error(`There is no reader for “${format}”.`);
  return reader(source, options);
}
