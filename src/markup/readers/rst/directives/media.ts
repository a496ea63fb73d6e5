/** Images, figures, videos and raw HTML. */
import type { Image, Node } from '../../../tree.js';
import { textOf } from '../../../walk.js';
import { buildHtmlBlock, parseAlignment } from '../../constructs.js';
import { markEscapes, unescapeUrl } from '../escapes.js';
import { joinLines } from '../lines.js';
import { buildLink, parseTarget } from '../references.js';
import { normalizeName } from '../state.js';
import type { Directive, DirectiveHandler, DirectiveTable } from './directive.js';
import { buildInclude } from './includes.js';

/** Returns a length in pixels or percent, or `undefined` for other units, which an HTML attribute cannot hold. */
function toSize(length: string | undefined, scale: number): string | undefined {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?(px|%)?$/.exec(length ?? '') ?? [];
  return number && `${Math.round(Number(number) * scale)}${unit === '%' ? unit : ''}`;
}

function readImage(directive: Directive): Node[] {
  const { argument, options, line } = directive;
  const scale = (Number.parseFloat(options.get('scale') ?? '') || 100) / 100;
  const [width, height] = [toSize(options.get('width'), scale), toSize(options.get('height'), scale)];
  const align = parseAlignment(options.get('align'));
  const image: Image = {
    type: 'image',
    line,
    url: unescapeUrl(markEscapes(argument)),
    alt: options.get('alt')?.replaceAll('\n', ' ') ?? '',
    ...(width && { width }),
    ...(height && { height }),
    ...(align && { align }),
  };
  const target = options.get('target');
  return directive.asParagraph(target ? buildLink(parseTarget(markEscapes(target)), [image]) : image);
}

/** The first paragraph is the caption, and the rest is the legend. */
function readFigure(directive: Directive): Node[] {
  const image = readImage(directive);
  const blocks = directive.readContent();
  const [caption] = blocks;
  const name = directive.options.get('name');
  if (caption?.type === 'paragraph') {
    if (name) directive.state.addLabel(normalizeName(name), textOf(caption).trim());
    caption.children = [{ type: 'emphasis', children: caption.children }];
  }
  return [...image, ...blocks];
}

/** Output for other formats is left out, as docutils leaves it out of HTML. */
function readRaw(directive: Directive): Node[] {
  const { argumentLines, afterFirstLine, options } = directive;
  if (!/\bhtml/i.test(argumentLines[0] ?? '')) return [];
  const file = options.get('file');
  if (file) return directive.asParagraph(buildInclude(directive, file));
  return buildHtmlBlock(joinLines(afterFirstLine.lines));
}

const videoAt =
  (base: string): DirectiveHandler =>
  (directive) => {
    const { argument } = directive;
    const url = /^https?:/.test(argument) ? argument : base + argument;
    return [...directive.asParagraph({ type: 'video', url }), ...directive.readContent()];
  };

export const MEDIA: DirectiveTable = {
  image: (directive) => [...readImage(directive), ...directive.readContent()],
  figure: readFigure,
  raw: readRaw,
  youtube: videoAt('https://www.youtube.com/watch?v='),
  vimeo: videoAt('https://vimeo.com/'),
};
