/** Small builders for the tree nodes that plugins and lists are made of. */
import { element, type Node, text } from '../markup/tree.js';
import type { Locale } from './locale.js';

export type Content = Node | string | undefined | false;

/** Wraps strings in text nodes, and drops empty strings, `undefined` and `false`. */
export const toNodes = (content: Content[]): Node[] =>
  content.flatMap((item) => (typeof item === 'string' ? (item ? [text(item)] : []) : item || []));

export const link = (url: string, label: Content, className?: string): Node => ({
  type: 'link',
  url,
  className,
  children: toNodes([label]),
});

export const paragraph = (...content: Content[]): Node => ({ type: 'paragraph', children: toNodes(content) });

/** Builds an element with a CSS class. */
export const styled = (tag: string, className: string, ...content: Content[]): Node =>
  element(tag, { class: className }, toNodes(content));

export const heading = (depth: number, title: string): Node => ({ type: 'heading', depth, children: [text(title)] });

export const list = (items: Content[][], ordered = false, start?: number): Node => ({
  type: 'list',
  ordered,
  start,
  spread: false,
  children: items.map((content) => ({ type: 'listItem', children: toNodes(content) })),
});

export function table(head: Content[] | undefined, rows: Content[][][]): Node {
  const row = (cells: Content[][], header: boolean): Node => ({
    type: 'tableRow',
    children: cells.map((content) => ({ type: 'tableCell', header, children: toNodes(content) })),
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

/** Drops the empty items and puts a separator between the rest. */
export const joinContent = (items: Content[], separator: string): Content[] =>
  items.filter(Boolean).flatMap((item, index) => (index > 0 ? [separator, item] : [item]));

/** Builds the message that replaces a failed call. */
export const errorMessage = (message: string): Node => styled('span', 'plugin-error', message);

/** Builds a GET form. Browsers drop the query of a form's action, so it goes into hidden fields. */
export function form(address: string, className: string, ...content: Content[]): Node {
  const [action, query] = address.split('?');
  const hidden = [...new URLSearchParams(query)].map(([name, value]) =>
    element('input', { type: 'hidden', name, value }),
  );
  return element('form', { action, class: className }, [...hidden, ...toNodes(content)]);
}

export const button = (label: string): Node => element('button', { type: 'submit' }, [text(label)]);

export const input = (name: string, label: string, value = ''): Node =>
  element('input', { type: 'text', name, value, 'aria-label': label, placeholder: label });
