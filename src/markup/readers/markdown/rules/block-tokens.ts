/** Pushes the tokens of the blocks that several extensions make. */
import type { StateBlock } from 'markdown-it';
import type { Alert } from '../../../tree.js';
import { buildAlert } from '../../constructs.js';
import type { BlockStart } from './block-rule.js';
import { extendContainer, pushContainer, pushInlineContainer } from './node-rule.js';

export function pushTitle(state: StateBlock, first: number, title: string): void {
  pushInlineContainer(state, { type: 'title', children: [] }, first, title);
}

export interface AlertHead {
  /** The tool's name for the kind. */
  name: string;
  /** Inline Markdown. Without it the name is the title, and if it is empty the kind is. */
  title?: string;
  fold?: Alert['fold'];
}

/** Returns an alert without its body, and without the title that `head` gives as Markdown. */
export function buildEmptyAlert({ name, title, fold }: AlertHead): Alert {
  const alert = buildAlert(name, [], { fold });
  return title === undefined ? alert : { ...alert, children: [] };
}

/** Adds an alert. Like `readBody`, returns the line after it. */
export function pushAlert({ state, first }: BlockStart, head: AlertHead, readBody: () => number): number {
  return pushContainer(state, buildEmptyAlert(head), first, () => {
    if (head.title) pushTitle(state, first, head.title);
    return readBody();
  });
}

/** Adds a tab to the group directly before it, or to a new group. Like `readBody`, returns the line after it. */
export function pushTab(
  { state, first }: BlockStart,
  title: string,
  startsGroup: boolean,
  readBody: () => number,
): number {
  return (startsGroup ? pushContainer : extendContainer)(state, { type: 'tabs', children: [] }, first, () =>
    pushContainer(state, { type: 'tab', children: [] }, first, () => {
      pushTitle(state, first, title);
      return readBody();
    }),
  );
}

/** Adds a code block, or with the language `math` a formula. */
export function pushFence(state: StateBlock, first: number, info: string, content: string): void {
  Object.assign(state.push('fence', 'code', 0), { info, content, map: [first, first + 1] });
}

export function pushHtml(state: StateBlock, first: number, content: string): void {
  Object.assign(state.push('html_block', '', 0), { content, map: [first, first + 1] });
}

export function pushHeading(state: StateBlock, first: number, depth: number, content: string): void {
  const map = [first, first + 1];
  Object.assign(state.push('heading_open', `h${depth}`, 1), { map });
  Object.assign(state.push('inline', '', 0), { content, map, children: [] });
  state.push('heading_close', `h${depth}`, -1);
}

export function pushParagraph(state: StateBlock, first: number, content: string): void {
  pushInlineContainer(state, { type: 'paragraph', children: [] }, first, content);
}
