import { type Image, type Node, text } from '../../../../tree.js';
import { isExternal } from '../../../../urls.js';
import { toBlocks } from '../../../node-lists.js';
import { blocksOf, buildLink, buildStrong, buildUnknown } from '../nodes.js';
import type { Call, Handler } from '../types.js';
import { codeText } from './code.js';

const SOURCE = ['src', 'img', 'image', 'sources.light', 'light', 'url', 'file', '0'];

export function buildImage(call: Call, url: string): Image {
  const node: Image = { type: 'image', url, alt: call.arg('alt') ?? '' };
  for (const key of ['title', 'width', 'height'] as const) if (call.arg(key)) node[key] = call.arg(key);
  return node;
}

function pictureOf(call: Call): Node[] {
  const url = call.arg(...SOURCE);
  return url ? buildLink(call.arg('link', 'href'), [buildImage(call, url)]) : [];
}

function captioned(call: Call, picture: Node[], title: Node[]): Node[] {
  const credit = buildLink(call.arg('attrlink'), call.words('attr'));
  const caption = [title, call.words('caption'), credit].flatMap((part) =>
    part.length > 0 ? [text(' '), ...part] : [],
  );
  return [...toBlocks(picture), ...blocksOf(call), ...toBlocks(caption)];
}

export const figure: Handler = (call) => {
  const picture = pictureOf(call);
  if (picture.length === 0 && !call.hasContent) return undefined;
  return captioned(call, picture, buildStrong(call.words('title')));
};

export const image: Handler = (call) => {
  const picture = pictureOf(call);
  if (picture.length === 0) return call.hasContent ? undefined : [buildUnknown(call, call.words('caption', 'alt'))];
  return call.hasContent || call.arg('caption') ? captioned(call, picture, []) : picture;
};

/** Returns `undefined` if an id is missing or has other characters than ids do. */
function buildUrl(base: string, ...ids: (string | undefined)[]): string | undefined {
  return ids.every((id) => id && /^[\w.?=&-]+$/.test(id)) ? base + ids.join('/') : undefined;
}

function buildVideo(call: Call, url: string | undefined): Node[] | undefined {
  const title = call.arg('title', 'label');
  return url ? [{ type: 'video', url, ...(title && { title }) }] : undefined;
}

const linkTo = (url: string | undefined): Node[] | undefined => (url ? buildLink(url, [text(url)]) : undefined);

export const youtube: Handler = (call) => {
  const url = buildUrl('https://www.youtube.com/watch?v=', call.arg('id', 'videoId', '0')?.split('?')[0]);
  const start = call.arg('start') ?? '';
  return buildVideo(call, url && /^\d+$/.test(start) ? `${url}&t=${start}` : url);
};

export const vimeo: Handler = (call) => buildVideo(call, buildUrl('https://vimeo.com/', call.arg('id', '0')));

export const embed: Handler = (call) => {
  const url = call.arg('src', 'url', '0');
  return url && isExternal(url) && !call.hasContent ? buildVideo(call, url) : undefined;
};

export const tweet: Handler = (call) => {
  const user = call.arg('user') ?? (call.args.has('1') ? call.arg('0') : 'i');
  return linkTo(buildUrl('https://x.com/', user, 'status', call.arg('id', '1', '0')));
};

export const gist: Handler = (call) =>
  linkTo(buildUrl('https://gist.github.com/', call.arg('user', '0'), call.arg('id', '1')));

export const instagram: Handler = (call) => linkTo(buildUrl('https://www.instagram.com/p/', call.arg('id', '0')));

/** Shows the text that the code would hold. */
export const qr: Handler = (call) => {
  const value = call.arg('text') ?? codeText(call).trim();
  return /^https?:\S+$/.test(value) ? linkTo(value) : [text(value)];
};
