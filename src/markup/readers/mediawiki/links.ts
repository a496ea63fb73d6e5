/** Links, images and categories. */
import { decodeHTMLStrict } from 'entities';
import { type Alignment, type Image, type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { textOf } from '../../walk.js';
import { matchAt } from '../calls.js';
import type { InlineRule, Scanner } from '../inline.js';
import { append } from '../node-lists.js';
import type { ParseState } from '../parse-state.js';
import { applyApostrophes } from './apostrophes.js';
import { CATEGORY_PREFIX, decodeName, FILE_PREFIX, MEDIA_PREFIX, toPageName } from './names.js';
import { stripPlaceholders } from './placeholders.js';

const THUMBNAIL_WIDTH = '220';
const LINK_TRAIL = /\p{Ll}+/uy;
const OPTION = /(?:\[\[[^[\]]*\]\]|[^|])+/g;
const SIZE = /^(\d*)(?:x(\d+))? ?px$/;
const FRAMED = /^(thumb(nail)?(=.*)?|framed?|mini(atur|atura)?|vignette|gerahmt|мини)$/;
const UNUSED_OPTION =
  /^((link|page|lang|class)=.*|(upright|hochkant)([= ].{0,8})?|border|frameless|none|baseline|middle|sub|super|(text-)?(top|bottom))$/;
const ALIGNMENTS = new Map<string, Alignment>([
  ...['left', 'links', 'gauche', 'izquierda', 'слева'].map((word) => [word, 'left'] as const),
  ...['right', 'rechts', 'droite', 'derecha', 'справа'].map((word) => [word, 'right'] as const),
  ...['center', 'centre', 'zentriert', 'centro', 'центр'].map((word) => [word, 'center'] as const),
]);

const toPlainText = (nodes: Node[]): string => stripPlaceholders(applyApostrophes(nodes).map(textOf).join('')).trim();

/** A framed image's caption may contain links and footnotes, so it goes under the image, in a paragraph with it. */
function readImage(url: string, options: string, scanner: Scanner): Node {
  const image: Image = { type: 'image', url, alt: '' };
  let caption = '';
  let isFramed = false;
  for (const option of (options.match(OPTION) ?? []).map((raw) => raw.trim())) {
    const [, width, height] = SIZE.exec(option) ?? [];
    if (width || height) Object.assign(image, width ? { width } : { height });
    else if (FRAMED.test(option)) isFramed = true;
    else if (ALIGNMENTS.has(option)) image.align = ALIGNMENTS.get(option);
    else if (option.startsWith('alt=')) image.alt = toPlainText(scanner.readNested(option.slice(4)));
    else if (option && !UNUSED_OPTION.test(option)) caption = option;
  }
  if (isFramed && !image.height) image.width ??= THUMBNAIL_WIDTH;
  if (!caption) return image;
  const content = scanner.readNested(caption);
  if (isFramed) return { type: 'paragraph', children: [{ ...image, align: undefined }, { type: 'break' }, ...content] };
  const title = toPlainText(content);
  return { ...image, alt: image.alt || title, title };
}

function addCategory({ meta }: ParseState, tag: string): Node[] {
  meta.tags ??= [];
  if (tag) (meta.tags as string[]).push(tag);
  return [];
}

/** `[[Help:Nile (river)|]]` is labelled "Nile". */
const pipeTrickLabel = (name: string): string => name.replace(/^[^:]*:/, '').replace(/ \([^()]*\)$|, .*/, '');

function pageLink(rawTarget: string, label: string | undefined, scanner: Scanner): Node {
  const [written = ''] = rawTarget.split('#');
  const target = toPageName(written).replace(MEDIA_PREFIX, '') + decodeName(rawTarget.slice(written.length));
  const trail = matchAt(LINK_TRAIL, scanner.source, scanner.offset)?.[0] ?? '';
  const labelNodes = label === '' ? [text(pipeTrickLabel(target))] : scanner.readNested(label?.trim() ?? '');
  scanner.offset += trail.length;
  const children = append(labelNodes, [text(trail && labelNodes.length === 0 ? target + trail : trail)]);
  return { type: 'wikiLink', target, children, ...(!target.startsWith(written) && { written }) };
}

export const internalLink: InlineRule = {
  starts: /\[\[([^[\]{}<>|\n\x7f]{1,500})(?:\|((?:[^[\]]|\[\[[^[\]]{0,2000}\]\]|\[[^[\]]{0,2000}\]){0,10000}))?\]\]/,
  read([, untrimmed = '', label], scanner) {
    const rawTarget = untrimmed.trim();
    const name = decodeName(rawTarget);
    if (!toPageName(rawTarget) || (isExternal(rawTarget) && rawTarget.includes('//'))) return undefined;
    if (CATEGORY_PREFIX.test(name)) return addCategory(scanner.state, name.replace(CATEGORY_PREFIX, ''));
    // Keep the name as written, so that a rename finds it.
    if (FILE_PREFIX.test(rawTarget)) return readImage(rawTarget.replace(FILE_PREFIX, ''), label ?? '', scanner);
    return label?.includes('[[') ? undefined : pageLink(rawTarget, label, scanner);
  },
};

/** Links do not nest, so one inside a label is reduced to its text. */
const withoutLinks = (nodes: Node[]): Node[] =>
  append(
    [],
    nodes.flatMap((node) => (node.type === 'link' || node.type === 'wikiLink' ? text(textOf(node)) : node)),
  );

export const externalLink: InlineRule = {
  starts:
    /\[((?:[a-zA-Z]{2,8}:|\/\/)[^\s[\]<>"\x7f]{1,2000})(?![^\s\]<"\x7f])((?:[^[\]\n]|\[\[[^[\]\n]{0,500}\]\]){0,2000})\]/,
  read([, rawUrl = '', label = ''], scanner) {
    const url = decodeHTMLStrict(rawUrl);
    if (!isExternal(url)) return undefined;
    return { type: 'link', url, children: label.trim() ? withoutLinks(scanner.readNested(label.trim())) : [text(url)] };
  },
};

/** Final punctuation belongs to the sentence, and so does `)` unless the URL contains `(`. */
export const freeLink: InlineRule = {
  starts: /(?<![\p{L}\p{N}])(?:(?:https?|ftps?):\/\/|mailto:)(?:[^\s[\]<>"'\x7f]|'(?!')){1,2000}/u,
  read({ 0: found, index }, scanner) {
    const punctuation = found.includes('(') ? '.,;:!?' : '.,;:!?)';
    let end = found.length;
    while (punctuation.includes(found.charAt(end - 1))) end--;
    scanner.offset = index + end;
    const url = decodeHTMLStrict(found.slice(0, end));
    return { type: 'link', url, children: [text(url)] };
  },
};
