import { type Image, type Node, text, type WikiLink } from '../../../../tree.js';
import { isExternal } from '../../../../urls.js';
import { rewrite } from '../../../../walk.js';
import type { SyntaxExtension } from '../extension.js';

const SIZE = /(?:^|\|) ?(\d{1,4})(?:x(\d{1,4}))? ?$/;
const EMBEDDED_SITE = /^https?:\/\/(?:(?:www|m|mobile)\.)?(?:youtube\.com|youtu\.be|vimeo\.com|twitter\.com|x\.com)\//i;

function readImage(image: Image): Node {
  const size = SIZE.exec(image.alt);
  const alt = size ? image.alt.slice(0, size.index).trim() : image.alt;
  if (EMBEDDED_SITE.test(image.url))
    return { type: 'video', url: image.url, ...(alt && { title: alt }), line: image.line };
  return size ? { ...image, alt, width: size[1], ...(size[2] && { height: size[2] }) } : image;
}

/** The label of `[[a|b]]` is never the target. Of a path of headings, the last one is enough to find the section. */
function readWikiLink({ alternative: _, ...link }: WikiLink): WikiLink {
  const [name = '', ...anchors] = link.target.replace(/(?<!#)\^(?=[a-z\d-]+$)/i, '#^').split('#');
  const anchor = anchors.at(-1);
  if (!anchor || isExternal(link.target)) return link;
  const label = [name, ...anchors].filter(Boolean).map((part) => part.replace(/^\^/, ''));
  const children = link.embed || link.children.length > 0 ? link.children : [text(label.join(' > '))];
  return { ...link, target: `${name}#${anchor}`, children };
}

/** `![alt|300x200](x.png)`, `![](https://youtu.be/x)` and `[[Page#Heading#Subheading]]`, as in Obsidian. */
export const obsidianLinks: SyntaxExtension = {
  transform(root, source) {
    if (!source.includes('![') && !source.includes('[[')) return;
    rewrite(root, (node) => {
      if (node.type === 'image') return [readImage(node)];
      return node.type === 'wikiLink' ? [readWikiLink(node)] : undefined;
    });
  },
};
