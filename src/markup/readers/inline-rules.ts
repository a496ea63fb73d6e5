/** Inline rules that many markups share. */
import { type Node, text } from '../tree.js';
import { isExternal } from '../urls.js';
import { type Match, matchPluginCall, matchTemplateCall } from './calls.js';
import type { InlineRule } from './inline.js';

/** A URL in running text. Punctuation at its end belongs to the sentence. */
export const BARE_URL = /(?<![\p{L}\p{N}])(?:(?:https?|ftps?):\/\/|mailto:)[^\s<>"|\]]{0,2000}[^\s<>"|\],.?!:;')*]/u;

export const bareUrl: InlineRule = {
  starts: BARE_URL,
  read: ([url]) => ({ type: 'link', url, children: [text(url)] }),
};

const callRule = (starts: RegExp, match: (source: string, offset: number) => Match<Node> | undefined): InlineRule => ({
  starts,
  read({ index }, scanner) {
    const call = match(scanner.source, index);
    if (call) scanner.offset = call.end;
    return call?.node;
  },
});

/** `<<Name a=b>>` and `<?plugin Name a=b ?>`. */
export const pluginCall = callRule(/<<[A-Z]|<\?plugin/, matchPluginCall);

/** `{{Name|a=b}}`. */
export const templateCall = callRule(/\{\{/, matchTemplateCall);

/** Returns a link if `target` is a URL, otherwise a wiki link. Without a label, the target is displayed. */
export function linkTo(target: string, label: Node[] = []): Node {
  if (!isExternal(target)) return { type: 'wikiLink', target, children: label };
  return { type: 'link', url: target, children: label.length > 0 ? label : [text(target)] };
}

/** Whether a file name or URL has an image extension, ignoring any query or fragment. */
export const isImagePath = (target: string): boolean =>
  /\.(png|jpe?g|gif|svg|webp|avif|bmp|ico)([?#].*)?$/i.test(target);
