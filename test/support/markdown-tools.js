/** Markdown extensions that are used together, by the tool whose syntax they read. */
export const SYNTAX_BY_TOOL = {
  obsidian: [
    'percent-comments',
    'block-ids',
    'hashtags',
    'task-states',
    'obsidian-links',
    'lenient-math',
    'admonition-fences',
    'site-html',
    'hard-breaks',
  ],
  mdbook: [
    'mdbook-directives',
    'hidden-lines',
    'mdbook-math',
    'admonition-fences',
    'mdbook-html',
    'toc-markers',
    'site-html',
  ],
  azure: ['azure-wiki', 'lenient-links', 'lenient-tables', 'lenient-math', 'site-html'],
  gitlab: ['gitlab', 'inapplicable-tasks', 'gollum', 'lenient-links', 'site-html'],
  jekyll: ['liquid', 'toc-markers', 'site-html'],
};
