/** Images, video and audio. */
import { type Image, type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { parseAlignment } from '../constructs.js';
import { type AstNode, attributeOf } from './ast.js';
import { plainText } from './inline-text.js';
import { buildCrossReference, buildLink, readUrl } from './links.js';
import type { BlockRule, InlineBuilder, State } from './state.js';
import { markMissingUrl } from './unresolved.js';

const VIDEO_URLS = new Map<string, (id: string) => string>([
  // A playlist may follow the id.
  ['youtube', (id) => `https://www.youtube.com/watch?v=${id.split(/[/,]/)[0]}`],
  ['vimeo', (id) => `https://vimeo.com/${id}`],
]);

/** Prepends `imagesdir`, except to a URL, an absolute path or an Antora resource id such as `module:a.png`. */
function mediaUrl(target: string, node: AstNode): string {
  const folder = readUrl(node.getDocument().getAttribute('imagesdir')).replace(/\/$/, '');
  return folder === '' || folder === '.' || /^\/|[:$]/.test(target) ? target : `${folder}/${target}`;
}

/** Reads an image macro at once, since `imagesdir` may change, and returns the builder of its nodes. */
export function readImage(node: AstNode, target: string, state: State): InlineBuilder {
  const sizeOf = (name: string): string | undefined => /^\d+%?/.exec(attributeOf(node, name))?.[0];
  const image: Image = {
    type: 'image',
    url: mediaUrl(target, node),
    alt: plainText(node.getAttribute('alt')),
    title: plainText(node.getAttribute('title')) || undefined,
    width: sizeOf('width'),
    height: sizeOf('height'),
    align: parseAlignment(attributeOf(node, 'float') || attributeOf(node, 'align')),
  };
  const [link, xref] = [readUrl(node.getAttribute('link')), readUrl(node.getAttribute('xref'))];
  return (_children, line) => {
    const content: Node[] = [markMissingUrl(image.url, [text(image.alt)], line, state) ?? { ...image, line }];
    if (link) return [buildLink(link === 'self' ? image.url : link, content, line, state)];
    return xref ? [buildCrossReference(/[#.]/.test(xref) ? xref : `#${xref}`, content, line, state)] : content;
  };
}

/** A video on another site is a `video` node. A file in the wiki, or any audio, is a link. */
export const recording: BlockRule = (block, { state, line }) => {
  const target = readUrl(block.getAttribute('target'));
  const url = VIDEO_URLS.get(attributeOf(block, 'poster'))?.(target) ?? mediaUrl(target, block);
  const node: Node =
    block.getContext() === 'video' && isExternal(url)
      ? { type: 'video', url, line, title: plainText(block.getTitle()) || undefined }
      : buildLink(url, [text(target)], line, state);
  return [{ type: 'paragraph', line, children: [node] }];
};
