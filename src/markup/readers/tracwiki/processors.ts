/** `{{{#!name arguments … }}}` blocks, which nest. */
import { decodeHTML } from 'entities';
import type { Node } from '../../tree.js';
import { isBlank } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';

export interface Processor {
  /** Empty for a plain block of code. */
  name: string;
  args: string;
  body: LineCursor;
}

export type BlocksReader = (lines: LineCursor) => Node[];

export const BLOCK_START = /^(\s*)\{\{\{(?!.*\}\}\})\s*(?:#!([\w+-][\w/+.-]*)(.*))?$/;
export const BLOCK_END = /^\s*\}\}\}\s*$/;
const NAME_LINE = /^\s*#!([\w+-][\w/+.-]*)(.*)$/;
/** Code with unbalanced braces can be written only as HTML. */
const PLAIN_PRE = /^<pre(?: class="language-([^"<>]+)")?>([^<]*)<\/pre>$/;

/**
 * Returns the name of the processor that starts at the current line, `''` for plain code, or `undefined` if no block
 * starts there. The name may be on the line after the braces.
 */
export function peekProcessorName(lines: LineCursor): string | undefined {
  const opening = BLOCK_START.exec(lines.peek() ?? '');
  return opening ? (opening[2] ?? NAME_LINE.exec(lines.peek(1) ?? '')?.[1] ?? '') : undefined;
}

/** Consumes the `{{{` block at the current line. An unclosed one runs to the end, with a warning. */
export function takeProcessor(lines: LineCursor): Processor {
  const opened = lines.lineNumber;
  const [, indent = '', ...onFirstLine] = BLOCK_START.exec(lines.take()) ?? [];
  const isNamedBelow = !onFirstLine[0] && NAME_LINE.test(lines.peek() ?? '');
  const [name = '', args = ''] = isNamedBelow ? (NAME_LINE.exec(lines.take())?.slice(1) ?? []) : onFirstLine;
  const first = lines.lineNumber;
  let depth = 1;
  const body = lines.takeWhile((line) => {
    depth += BLOCK_START.test(line) ? 1 : BLOCK_END.test(line) ? -1 : 0;
    return depth > 0;
  });
  if (depth > 0) lines.state.warn(opened, 'A {{{ block is never closed');
  else lines.take();
  const isIndented = body.every((line) => isBlank(line) || line.startsWith(indent));
  return { name, args, body: lines.nested(isIndented ? body.map((line) => line.slice(indent.length)) : body, first) };
}

/** Returns the value of a `key=value` argument, or `undefined` if it is missing or empty. */
export function argumentOf({ args }: Processor, key: string): string | undefined {
  const pairs = args.matchAll(/(?<!\w)(\w+)=(?:"([^"]*)"|'([^']*)'|(\S*))/g);
  return [...pairs]
    .find((pair) => pair[1] === key)
    ?.slice(2)
    .find(Boolean);
}

function readHtmlBody(value: string): Node {
  const [, lang, code] = PLAIN_PRE.exec(value) ?? [];
  if (code === undefined) return { type: 'html', block: true, value };
  return { type: 'code', value: decodeHTML(code), ...(lang && { lang }) };
}

/** Converts any processor but a table's cells and rows to blocks. An unsupported one is displayed as code. */
export function runProcessor(processor: Processor, readInner: BlocksReader): Node[] {
  const { name, body } = processor;
  const value = body.lines.join('\n');
  switch (name) {
    case 'div':
    case 'span':
    case 'table':
    case 'rtl': {
      const children = readInner(body);
      const isImportant = argumentOf(processor, 'class')?.split(' ').includes('important');
      return isImportant ? [{ type: 'alert', kind: 'important', children }] : children;
    }
    case 'html':
      return [readHtmlBody(value)];
    case 'comment':
    case 'htmlcomment':
      return [
        { type: 'html', block: true, value: `<!-- ${value.replaceAll('>', '&gt;').replaceAll('<', '&lt;')} -->` },
      ];
    case '':
    case 'default':
      return [{ type: 'code', value }];
    default:
      return [{ type: 'code', lang: name.replace(/^\w+\/(x-)?/, ''), value }];
  }
}
