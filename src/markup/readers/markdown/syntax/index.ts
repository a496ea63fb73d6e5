import { azureWiki } from './azure/azure-wiki.js';
import { lenientTables } from './azure/lenient-tables.js';
import { admonitions } from './common/admonitions.js';
import { callouts } from './common/callouts.js';
import { colonFences, containers } from './common/colon-fences.js';
import { emoji } from './common/emoji.js';
import { headingIds } from './common/heading-ids.js';
import { tabs } from './common/tabs.js';
import { videos } from './common/videos.js';
import type { SyntaxExtension } from './extension.js';
import { gitlab } from './gitlab/gitlab.js';
import { shortcodes } from './hugo/shortcodes.js';
import { liquid } from './jekyll/liquid.js';
import { mdbookDirectives } from './mdbook/directives.js';
import { hiddenLines } from './mdbook/hidden-lines.js';
import { mdbookHtml } from './mdbook/html.js';
import { mdbookMath } from './mdbook/math.js';
import { mdx } from './mdx/index.js';
import { caretTilde } from './mkdocs/caret-tilde.js';
import { codeAnnotations } from './mkdocs/code-annotations.js';
import { codeShebangs } from './mkdocs/code-shebangs.js';
import { critic } from './mkdocs/critic.js';
import { icons } from './mkdocs/icons.js';
import { includes } from './mkdocs/includes.js';
import { jinja } from './mkdocs/jinja.js';
import { keys } from './mkdocs/keys.js';
import { mkdocstrings } from './mkdocs/mkdocstrings.js';
import { pythonMarkdown } from './mkdocs/python-markdown.js';
import { pythonToc } from './mkdocs/python-toc.js';
import { slashBlocks } from './mkdocs/slash-blocks.js';
import { snippets } from './mkdocs/snippets.js';
import { blockIds } from './obsidian/block-ids.js';
import { hardBreaks } from './obsidian/hard-breaks.js';
import { hashtags } from './obsidian/hashtags.js';
import { obsidianLinks } from './obsidian/links.js';
import { percentComments } from './obsidian/percent-comments.js';
import { abbreviations } from './shared/abbreviations.js';
import { admonitionFences } from './shared/admonition-fences.js';
import { arithmatex } from './shared/arithmatex.js';
import { attributes } from './shared/attributes.js';
import { codeTitles } from './shared/code-titles.js';
import { definitionLists } from './shared/definition-lists.js';
import { gollum } from './shared/gollum.js';
import { highlight } from './shared/highlight.js';
import { lenientLinks } from './shared/lenient-links.js';
import { lenientMath } from './shared/lenient-math.js';
import { markdownInHtml } from './shared/markdown-in-html.js';
import { siteHtml } from './shared/site-html.js';
import { inapplicableTasks, taskStates } from './shared/task-states.js';
import { tightHeadings } from './shared/tight-headings.js';
import { tocMarkers } from './shared/toc-markers.js';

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
  'code-annotations': codeAnnotations,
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
