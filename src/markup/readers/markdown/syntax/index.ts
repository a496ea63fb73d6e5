import { abbreviations } from './abbreviations.js';
import { admonitionFences } from './admonition-fences.js';
import { admonitions } from './admonitions.js';
import { arithmatex } from './arithmatex.js';
import { attributes } from './attributes.js';
import { azureWiki } from './azure-wiki.js';
import { blockIds } from './block-ids.js';
import { callouts } from './callouts.js';
import { caretTilde } from './caret-tilde.js';
import { codeShebangs } from './code-shebangs.js';
import { codeTitles } from './code-titles.js';
import { colonFences, containers } from './colon-fences.js';
import { critic } from './critic.js';
import { definitionLists } from './definition-lists.js';
import { emoji } from './emoji.js';
import type { SyntaxExtension } from './extension.js';
import { gitlab } from './gitlab.js';
import { gollum } from './gollum.js';
import { hardBreaks } from './hard-breaks.js';
import { hashtags } from './hashtags.js';
import { headingIds } from './heading-ids.js';
import { hiddenLines } from './hidden-lines.js';
import { highlight } from './highlight.js';
import { icons } from './icons.js';
import { includes } from './includes.js';
import { jinja } from './jinja.js';
import { keys } from './keys.js';
import { lenientLinks } from './lenient-links.js';
import { lenientMath } from './lenient-math.js';
import { lenientTables } from './lenient-tables.js';
import { liquid } from './liquid.js';
import { markdownInHtml } from './markdown-in-html.js';
import { mdbookDirectives } from './mdbook-directives.js';
import { mdbookHtml } from './mdbook-html.js';
import { mdbookMath } from './mdbook-math.js';
import { mdx } from './mdx/index.js';
import { mkdocstrings } from './mkdocstrings.js';
import { obsidianLinks } from './obsidian-links.js';
import { percentComments } from './percent-comments.js';
import { pythonMarkdown } from './python-markdown.js';
import { pythonToc } from './python-toc.js';
import { shortcodes } from './shortcodes.js';
import { siteHtml } from './site-html.js';
import { slashBlocks } from './slash-blocks.js';
import { snippets } from './snippets.js';
import { tabs } from './tabs.js';
import { inapplicableTasks, taskStates } from './task-states.js';
import { tightHeadings } from './tight-headings.js';
import { tocMarkers } from './toc-markers.js';
import { videos } from './videos.js';

const EXTENSIONS = {
  abbreviations,
  'admonition-fences': admonitionFences,
  admonitions,
  arithmatex,
  attributes,
  'azure-wiki': azureWiki,
  'block-ids': blockIds,
  callouts,
  'caret-tilde': caretTilde,
  'code-shebangs': codeShebangs,
  'code-titles': codeTitles,
  'colon-fences': colonFences,
  containers,
  critic,
  'definition-lists': definitionLists,
  emoji,
  gitlab,
  gollum,
  'hard-breaks': hardBreaks,
  hashtags,
  'heading-ids': headingIds,
  'hidden-lines': hiddenLines,
  highlight,
  icons,
  'inapplicable-tasks': inapplicableTasks,
  includes,
  jinja,
  keys,
  'lenient-links': lenientLinks,
  'lenient-math': lenientMath,
  'lenient-tables': lenientTables,
  liquid,
  'markdown-in-html': markdownInHtml,
  'mdbook-directives': mdbookDirectives,
  'mdbook-html': mdbookHtml,
  'mdbook-math': mdbookMath,
  mdx,
  mkdocstrings,
  'obsidian-links': obsidianLinks,
  'percent-comments': percentComments,
  'python-markdown': pythonMarkdown,
  'python-toc': pythonToc,
  shortcodes,
  'site-html': siteHtml,
  'slash-blocks': slashBlocks,
  snippets,
  tabs,
  'task-states': taskStates,
  'tight-headings': tightHeadings,
  'toc-markers': tocMarkers,
  videos,
};

export type SyntaxName = keyof typeof EXTENSIONS;

/** The syntax that tools add to Markdown. A flavour lists the names that it switches on. */
export const SYNTAX: Record<SyntaxName, SyntaxExtension> = EXTENSIONS;

/** What every Markdown page can use, because it has no other meaning in any tool. */
export const COMMON_SYNTAX: readonly SyntaxName[] = [
  'admonitions',
  'callouts',
  'colon-fences',
  'emoji',
  'heading-ids',
  'tabs',
  'videos',
];
