/** The default handlers for the nodes that few markups can express. Each writes simpler nodes and reports the loss. */
import { type RichType, toBasicNodes } from '../basic-nodes.js';
import type { NodeOf } from '../tree.js';
import { isInline } from '../walk.js';
import type { Handlers, WriterState } from './dialect.js';

function writeBasic(node: NodeOf<RichType>, out: WriterState, feature?: string): string {
  if (feature) out.reportLoss(feature);
  const children = toBasicNodes(node);
  return isInline(node)
    ? out.renderInline({ type: 'unknown', name: '', children })
    : out.render({ type: 'root', children });
}

export const RICH_HANDLERS = {
  title: (node, out) => writeBasic(node, out),
  tabs: (node, out) => writeBasic(node, out, 'tabs'),
  tab: (node, out) => writeBasic(node, out),
  include: (node, out) => writeBasic(node, out, 'the inclusion of a file'),
  compositeCode: (node, out) => writeBasic(node, out, 'the inclusion of a file'),
  video: (node, out) => writeBasic(node, out, 'a video player'),
  unknown: (node, out) => writeBasic(node, out, node.name),
} satisfies Handlers;
