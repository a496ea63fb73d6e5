import { type Node, text } from '../../../../tree.js';
import { buildAlert, buildCode, buildTitle, findAlertKind } from '../../../constructs.js';
import { toBlocks } from '../../../node-lists.js';
import { blocksOf, buildLink, buildStrong, inlinesOf, isOn } from '../nodes.js';
import type { Call, Handler } from '../types.js';
import { urlOf } from './inlines.js';

/** The colours and styles that themes use in place of a kind. */
const STYLE = /^(?:primary|secondary|default|light|dark)$/;

function buildAlertFor(call: Call, name: string, title: Node[]): Node[] {
  const body = call.hasContent ? blocksOf(call) : toBlocks(call.words('text', 'content', 'message'));
  const isFoldable = call.args.has('expanded') || call.arg('open', '2') === 'false';
  const fold = !isFoldable ? undefined : isOn(call, 'expanded') ? 'open' : 'closed';
  return [buildAlert(name, body, { title, fold })];
}

/** An admonition whose kind is an argument. */
export const alert: Handler = (call) => {
  const names = ['type', 'style', 'color', 'context', 'severity', 'variant', 'theme', 'kind', 'level', '0'];
  const name = names.map((key) => call.arg(key) ?? '').find((value) => findAlertKind(value) && !STYLE.test(value));
  const first = call.arg('0') ?? '';
  const titleAt = findAlertKind(first) || /^[a-z-]*$/.test(first) ? '1' : '0';
  return buildAlertFor(call, name ?? 'note', call.words('title', 'header', 'heading', titleAt));
};

/** An admonition whose kind is its name, unless an argument says otherwise. */
export const namedAlert: Handler = (call) => {
  if (!call.hasContent && !call.arg('text', 'content', 'message')) return undefined;
  const type = call.arg('type') ?? '';
  return buildAlertFor(call, findAlertKind(type) ? type : call.name, call.words('title', 'header', '0'));
};

export const details: Handler = (call) => {
  const blocks = blocksOf(call);
  const summaries = blocks.filter((node) => node.type === 'title');
  const title = [
    ...call.words('summary', 'title', 'label', 'header', '0'),
    ...summaries.flatMap((one) => one.children),
  ];
  const isOpen = isOn(call, 'open', 'expanded', 'defaultOpen') || call.arg('closed') === 'false';
  const body = blocks.filter((node) => node.type !== 'title');
  return [buildAlert('details', body, { title, fold: isOpen ? 'open' : 'closed' })];
};

export const summary: Handler = (call) => {
  if (!call.hasContent) return undefined;
  const words = inlinesOf(call);
  return /^details$/i.test(call.parent?.name ?? '') ? [buildTitle(words)] : toBlocks(buildStrong(words));
};

export const quote: Handler = (call) => {
  const author = buildLink(call.arg('link'), call.words('author', 'source', 'cite'));
  const credit = author.length > 0 ? toBlocks([text('— '), ...author]) : [];
  return call.hasContent ? [{ type: 'blockquote', children: [...blocksOf(call), ...credit] }] : undefined;
};

/** A title, which may be a link, above some text. */
export const card: Handler = (call) => {
  const titles = ['header', 'title', 'label', 'name'].filter((key) => call.arg(key));
  const [first = '', second = ''] = titles;
  const url = urlOf(call);
  const content = isOn(call, 'code') ? [buildCode(call.code(), call.arg('lang'))] : blocksOf(call);
  const blocks = [
    ...toBlocks(buildStrong(buildLink(url, call.words(first)))),
    ...[second, 'subtitle', 'description', 'content', 'text'].flatMap((key) => toBlocks(call.words(key))),
    ...content,
    ...toBlocks(call.words('footer')),
  ];
  return blocks.length > 0 ? blocks : undefined;
};

/** A parameter or field of an API. */
export const field: Handler = (call) => {
  const value = call.arg('name', 'path', 'query', 'body', 'header');
  if (!value) return undefined;
  const notes = [call.arg('type'), isOn(call, 'required') && 'required'].filter(Boolean).join(', ');
  return [...toBlocks([{ type: 'inlineCode', value }, text(notes && ` (${notes})`)]), ...blocksOf(call)];
};

export const table: Handler = (call) => {
  const blocks = blocksOf(call);
  const children = call.words('caption', 'title');
  const found = blocks.find((node) => node.type === 'table');
  if (found && children.length > 0) found.children.unshift({ type: 'tableCaption', children });
  return call.hasContent ? [...(found ? [] : toBlocks(children)), ...blocks] : undefined;
};
