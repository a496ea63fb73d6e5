/** The shortcodes and components of Hugo, Docusaurus and their usual themes. */

import { indexByName } from '../../name-table.js';
import { HIDDEN } from './definitions.js';
import * as code from './handlers/code.js';
import * as containers from './handlers/containers.js';
import * as inlines from './handlers/inlines.js';
import * as media from './handlers/media.js';
import { tab, tabs } from './handlers/tabs.js';
import { blocksOf } from './nodes.js';
import type { Definition, Handler } from './types.js';

/** Each key lists names, in lower case and without `-` or `_`. */
type Table = Record<string, Definition>;

const block = (build: Handler): Definition => ({ build, isBlock: true });

const SHARED: Table = {
  'admonition alert aside banner callout hint notice pageinfo': block(containers.alert),
  'caution check danger important info note success tip warning': block(containers.namedAlert),
  'accordion collapse collapsible details expand expandable spoiler': block(containers.details),
  summary: block(containers.summary),
  'blockquote quote': block(containers.quote),
  'tabs tabpane tabgroup codetabs': block(tabs),
  'tab tabitem tabs.tab codetab': block(tab),
  'card cards.card linkcard step tile blocks/feature blocks/cover hextra/featurecard': block(containers.card),
  'paramfield responsefield': block(containers.field),
  'cards cardgrid cardgroup cardpane columns column steps accordiongroup codegroup filetree bleed center':
    block(blocksOf),
  'browseronly lead blocks/lead blocks/section hextra/featuregrid gallery rawhtml unsafe html ltr rtl': block(blocksOf),
  'figure frame': block(media.figure),
  'image img picture themedimage idealimage': { build: media.image },
  'youtube youtubelite liteyoutubeembed': block(media.youtube),
  vimeo: block(media.vimeo),
  'video reactplayer iframe': block(media.embed),
  'tweet twitter x xsimple twittersimple': block(media.tweet),
  gist: block(media.gist),
  instagram: block(media.instagram),
  'button btn link linkbutton a': { build: inlines.link },
  'badge tooltip translate': { build: inlines.label },
  'icon fontawesomeicon': { build: inlines.icon },
  kbd: { build: inlines.key },
  'children section doccardlist toctree': block(inlines.childPages),
  'toc tocinline tableofcontents': block(inlines.tableOfContents),
  'code codeblock codetoggle': { build: code.code },
  mermaid: block(code.mermaid),
  'katex math': { build: code.math },
};

const SHORTCODES: Table = {
  'ref relref': { build: inlines.reference, toUrl: inlines.referenceUrl },
  'baseurl siteurl': { build: () => [], toUrl: () => '' },
  'absurl relurl': { build: inlines.reference, toUrl: inlines.referenceUrl },
  'comment rem blocks/linkdown': HIDDEN,
  highlight: { build: code.highlight },
  'include readfile': { build: code.include, toCode: code.includeInCode, isBlock: true },
  qr: block(media.qr),
  table: block(containers.table),
  heading: { build: inlines.heading },
  glossarytooltip: { build: inlines.label },
};

const JSX: Table = {
  head: HIDDEN,
  'fragment react.fragment': { build: (call) => call.content() },
};

const [SHORTCODE_INDEX, JSX_INDEX] = [indexByName({ ...SHARED, ...SHORTCODES }), indexByName({ ...SHARED, ...JSX })];

/** Returns `undefined` for a name that no usual theme has. */
export const findDefinition = (name: string, isJsx: boolean): Definition | undefined =>
  (isJsx ? JSX_INDEX : SHORTCODE_INDEX).get(name.toLowerCase().replace(/[-_]/g, ''));
