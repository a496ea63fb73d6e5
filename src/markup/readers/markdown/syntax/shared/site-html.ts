import { simplifySiteHtml } from '../../../raw-html/site-html.js';
import type { SyntaxExtension } from '../extension.js';

/** Scripts, styles and other HTML that a site generator passes through. */
export const siteHtml: SyntaxExtension = {
  transform(root, source) {
    if (source.includes('<')) simplifySiteHtml(root);
  },
};
