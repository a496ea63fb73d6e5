/** Small builders for the tree nodes that plugins and lists are made of. */
import { element, type Node, text } from '../markup/tree.js';
import type { Locale } from './locale.js';

export type Content = Node | string | undefined | false;

export const nodesOf = (content: Content[]): Node[] =>
  content.flatMap((item) => (typeof item === 'string' ? (item ? [text(item)] : []) : item || []));

export const link = (url: string, label: Content, className?: string): Node => ({
  type: 'link',
  url,
  className,
  children: nodesOf([label]),
});

export const paragraph = (...content: Content[]): Node => ({ type: 'paragraph', children: nodesOf(content) });

export const styled = (tag: string, className: string, ...content: Content[]): Node =>
  element(tag, { class: className }, nodesOf(content));

export const heading = (depth: number, title: string): Node => ({ type: 'heading', depth, children: [text(title)] });

export const list = (items: Content[][], ordered = false, start?: number): Node => ({
  type: 'list',
  ordered,
  start,
  spread: false,
  children: items.map((content) => ({ type: 'listItem', children: nodesOf(content) })),
});

export function table(head: Content[] | undefined, rows: Content[][][]): Node {
  const row = (cells: Content[][], header: boolean): Node => ({
    type: 'tableRow',
    children: cells.map((content) => ({ type: 'tableCell', header, children: nodesOf(content) })),
  });
  return {
    type: 'table',
    children: [
      ...(head
        ? [
            row(
              head.map((title) => [title]),
              true,
            ),
          ]
        : []),
      ...rows.map((cells) => row(cells, false)),
    ],
  };
}

export const time = (date: Date, locale: Locale): Node =>
  element('time', { datetime: date.toISOString() }, [text(locale.time(date))]);

export const joined = (items: Content[], separator: string): Content[] =>
  items.filter(Boolean).flatMap((item, at) => (at > 0 ? [separator, item] : [item]));

/** A message in the place of a call that failed. */
export const failure = (message: string): Node => styled('span', 'plugin-error', message);

/** A form that leads to an address. Browsers drop an action's query, so that goes into hidden fields. */
export function form(address: string, className: string, ...content: Content[]): Node {
  const [action, query] = address.split('?');
  const hidden = [...new URLSearchParams(query)].map(([name, value]) =>
    element('input', { type: 'hidden', name, value }),
  );
  return element('form', { action, class: className }, [...hidden, ...nodesOf(content)]);
}

export const button = (label: string): Node => element('button', { type: 'submit' }, [text(label)]);

export const input = (name: string, label: string, value = ''): Node =>
  element('input', { type: 'text', name, value, 'aria-label': label, placeholder: label });
