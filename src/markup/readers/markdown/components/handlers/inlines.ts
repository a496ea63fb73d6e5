import { text } from '../../../../tree.js';
import { buildPluginCall } from '../../../calls.js';
import { buildToc, defaultAlertTitle, wrapInTag } from '../../../constructs.js';
import { toBlocks } from '../../../node-lists.js';
import { blocksOf, buildLink, inlinesOf } from '../nodes.js';
import type { Args, Call, Handler } from '../types.js';

export const urlOf = (call: Call): string | undefined =>
  call.arg('href', 'to', 'url', 'link', 'relref', 'ref', 'pageRef');

export const referenceUrl = (args: Args): string | undefined => args.get('path') ?? args.get('0');

/** A `ref` outside a link's address. */
export const reference: Handler = (call) => buildLink(referenceUrl(call.args), []);

export const link: Handler = (call) => {
  const nodes = buildLink(urlOf(call), inlinesOf(call, 'text', 'label', 'title', 'content', 'name'));
  return nodes.length > 0 ? nodes : undefined;
};

/** Words that a theme decorates, as a badge or with a tooltip. */
export const label: Handler = (call) => {
  const words = inlinesOf(call, 'text', 'content', 'label', 'value', 'title', 'term_id', 'message', '0');
  const hasKey = call.arg('title') && call.arg('value') && !call.hasContent;
  return words.length > 0 ? [...(hasKey ? [text(`${call.arg('title')}: `)] : []), ...words] : undefined;
};

export const icon: Handler = (call) => inlinesOf(call);

export const key: Handler = (call) => wrapInTag('kbd', inlinesOf(call, '0'));

/** The standard headings of the Kubernetes site. */
export const heading: Handler = (call) => {
  const name = call.arg('0');
  if (!name || call.hasContent) return undefined;
  const titles = new Map([
    ['whatsnext', "What's next"],
    ['prerequisites', 'Before you begin'],
    ['seealso', 'See also'],
    ['cleanup', 'Cleaning up'],
  ]);
  return [text(titles.get(name) ?? defaultAlertTitle(name) ?? name)];
};

export const childPages: Handler = (call) =>
  call.hasContent ? undefined : toBlocks([buildPluginCall('PageTree', {})]);

export const tableOfContents: Handler = (call) => [buildToc(), ...blocksOf(call)];
