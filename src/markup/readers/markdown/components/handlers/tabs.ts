import { type Node, text } from '../../../../tree.js';
import { textOf } from '../../../../walk.js';
import { buildCode, buildTab } from '../../../constructs.js';
import { blocksOf, buildInclude, extensionOf, isOn } from '../nodes.js';
import type { Call, Handler } from '../types.js';
import { hasFence } from './code.js';

const TITLE = ['label', 'title', 'header', 'name', 'tabName', '0', 'value'];

function tabContent(call: Call): Node[] {
  const inherited = call.parent?.args;
  const lang = call.arg('codelang', 'lang', 'highlight') ?? inherited?.get('lang');
  const file = call.arg('include');
  if (file) {
    const include = buildInclude(file, call);
    const type = lang ?? extensionOf(file) ?? 'md';
    return [type === 'md' ? { type: 'paragraph', children: [include] } : buildCode([include], type)];
  }
  // The tabs of Docsy's tabpane hold code, unless they or the pane say that it is text.
  const isText =
    isOn(call, 'text') ||
    [call.args, inherited].some((args) => args?.get('code') === 'false') ||
    inherited?.get('text') === 'true';
  const isCode = call.args.has('codelang') || (call.parent?.name === 'tabpane' && !isText && call.source[2] === '<');
  if (!isCode || !call.hasContent || hasFence(call)) return blocksOf(call);
  const fromTitle = inherited?.get('langEqualsHeader') === 'true' ? call.arg(...TITLE)?.toLowerCase() : undefined;
  return [buildCode(call.code(), lang ?? fromTitle)];
}

/** A group of one tab, so that it is also valid outside `tabs`. */
export const tab: Handler = (call) => [{ type: 'tabs', children: [buildTab(call.words(...TITLE), tabContent(call))] }];

/** Joins the tabs in its content. It may hold their titles, by position or by value. */
export const tabs: Handler = (call) => {
  const blocks = blocksOf(call);
  const children = blocks.flatMap((node) => (node.type === 'tabs' ? node.children : []));
  const items = call.arg('items')?.split(',');
  const labels = new Map<string, string | undefined>();
  for (const [key, value] of call.args)
    if (/^values\.\d+\.value$/.test(key)) labels.set(value, call.arg(key.replace(/value$/, 'label')));
  children.forEach((one, index) => {
    const title = one.type === 'tab' ? one.children[0] : undefined;
    if (title?.type !== 'title') return;
    const own = textOf(title).trim();
    const listed = items?.[index] ?? call.arg(`items.${index}`, `items.${index}.label`, `tabName${index + 1}`);
    const label = own ? labels.get(own) : (listed?.trim() ?? String(index + 1));
    if (label) title.children = [text(label)];
  });
  const others = blocks.filter((node) => node.type !== 'tabs');
  return children.length > 0 ? [...others, { type: 'tabs', children }] : others;
};
